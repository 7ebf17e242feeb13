"""From printed tables to the records of one tidy table."""
