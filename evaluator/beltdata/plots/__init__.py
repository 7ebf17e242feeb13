"""Plots of curves and selection charts, for the calculation sheet and the reports."""
