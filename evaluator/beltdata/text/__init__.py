"""Text as people type and save it: names, numbers, units, encodings and delimited files."""
