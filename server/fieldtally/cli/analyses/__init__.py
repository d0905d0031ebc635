"""One module for each `fieldtally analyse` command."""
