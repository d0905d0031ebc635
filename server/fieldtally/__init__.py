"""Fieldtally's server and commands. docs/api.md lists the public Python surface."""
