"""A `Document` as HTML and images."""
