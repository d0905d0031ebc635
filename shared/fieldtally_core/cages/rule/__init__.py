"""Stop or continue, for a cage study."""
