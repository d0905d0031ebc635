"""The statistics of a herd survey."""
