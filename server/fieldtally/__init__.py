"""The Fieldtally server and command line. The public Python surface is `fieldtally.client`."""
