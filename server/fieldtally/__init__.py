"""Fieldtally's server and commands. Its public Python surface is `fieldtally.client`."""
