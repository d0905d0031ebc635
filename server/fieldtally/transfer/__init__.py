"""A study's records out to files, and past records in from them, whatever the protocol."""
