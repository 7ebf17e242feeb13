"""Size belts from a frozen bundle of catalogue data."""
