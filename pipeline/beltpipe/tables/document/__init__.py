"""A table's place in its document."""
