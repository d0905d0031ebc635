"""Survival, recruitment and growth of an open population, from capture histories."""
