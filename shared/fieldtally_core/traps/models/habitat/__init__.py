"""Habitat plots: where to put them, and how used and unused ones differ."""
