"""The statistics of a trapping study."""
