"""Trap captures: the nightly advice, and the closed, open and habitat analyses."""
