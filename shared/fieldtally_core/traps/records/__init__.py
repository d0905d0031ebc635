"""What is recorded in a trapping study, and how it is read."""
