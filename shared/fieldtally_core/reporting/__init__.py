"""Results in words, tables and plots, in either language."""
