"""Model fits, in other processes, so that none can slow or harm a sync."""
