"""Splines through points, with their error bands, and the stage that writes the curves."""
