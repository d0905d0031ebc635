"""Records on their way in, and what a tablet gets back."""
