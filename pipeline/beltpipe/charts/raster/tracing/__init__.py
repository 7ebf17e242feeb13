"""From ink without grid and text to whole lines."""
