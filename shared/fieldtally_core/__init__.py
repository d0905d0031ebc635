"""Records, stop rules and statistics, with no web server, database, network or clock.

docs/api.md lists the public Python surface.
"""
