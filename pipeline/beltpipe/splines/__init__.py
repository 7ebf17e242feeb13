"""Splines through points, with their error bands."""
