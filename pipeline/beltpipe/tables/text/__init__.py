"""Lines of text, and the gaps between their phrases."""
