"""Curve tracing: from ink without grid and text to whole lines."""
