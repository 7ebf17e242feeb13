"""Cells that are merged over several rows or columns."""
