"""A table's columns, header and rows."""
