"""The files of a trapping study."""
