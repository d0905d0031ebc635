"""Records, stop rules and statistics, with no web server, database, network or clock.

The public surface is what each protocol's package lists in `__all__`.
"""
