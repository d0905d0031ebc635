"""Stop or continue, for a trapping study."""
