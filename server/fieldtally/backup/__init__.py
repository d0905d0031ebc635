"""Backups, restores and checks of a data folder."""
