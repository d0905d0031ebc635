"""Cage studies: when engorged tick nymphs moult, given the temperature (Guinat, 2012)."""
