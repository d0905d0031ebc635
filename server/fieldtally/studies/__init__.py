"""A study's set-up, and its results."""
