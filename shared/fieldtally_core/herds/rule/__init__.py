"""Stop or continue, for a herd survey."""
