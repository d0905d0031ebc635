"""What one request may hold. Each is well above real use."""

MAX_BODY_BYTES = 16 * 2**20
"""Before and after gunzip."""
MAX_ANONYMOUS_BODY_BYTES = 2**16
"""From a sender who has not shown a token or signed in."""
MAX_JSON_CONTAINERS = 500_000
"""Objects and lists in a body: each costs far more memory than its two bytes."""
MAX_BATCH = 500
MAX_RECORD_DEPTH = 16
MAX_REGISTER_ROWS = 200_000
