"""Whether what was read is a table, and whether it is whole."""
