"""Trap captures: capture histories, and the closed and open models fitted to them."""
