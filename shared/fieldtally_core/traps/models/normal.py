"""The standard errors on each side of a 95% interval."""

Z = 1.959964
