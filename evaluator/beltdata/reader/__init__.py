"""Reads a bundle: its tables, curves, selection charts and constants. It knows nothing of calculations."""
