"""What is recorded in a cage study, and how it is read."""
