"""What the API and the pages share on the way in and out."""
