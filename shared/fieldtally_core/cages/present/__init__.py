"""The results of a cage study, in words and plots."""
