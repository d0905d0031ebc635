"""The results of a herd survey, in words and plots."""
