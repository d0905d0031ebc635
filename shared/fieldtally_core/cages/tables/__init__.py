"""A cage study's files: the table of cages that it reads, and those that it writes."""
