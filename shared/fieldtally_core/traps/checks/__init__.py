"""Warnings about the records of a trapping study."""
