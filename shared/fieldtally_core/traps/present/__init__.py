"""The results of a trapping study, in words and plots."""
