"""The statistics of sentinel herds."""
