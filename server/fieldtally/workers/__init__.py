"""Fits and drawing, in other processes, so that none can slow or harm a sync."""
