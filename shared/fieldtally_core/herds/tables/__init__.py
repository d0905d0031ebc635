"""The files of a herd survey."""
