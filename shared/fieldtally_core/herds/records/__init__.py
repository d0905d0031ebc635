"""What a herd survey records, and its register."""
