"""What a coordinator should look at, what it would change, and what they can do about it."""
