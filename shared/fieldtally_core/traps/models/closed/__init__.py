"""Abundance within one trapping session, during which no animal comes or goes."""
