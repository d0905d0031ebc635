"""HTTPS from a laptop, on a network with no internet. Without it tablets have no offline mode."""
