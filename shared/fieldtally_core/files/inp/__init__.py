"""MARK's files of capture histories, and what any file of captures gives."""
