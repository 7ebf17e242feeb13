"""Seeded documents with invented numbers and a known truth, and scorers for the readers' answers."""
