"""The statistics of a cage study."""
