"""The extract stage: from an edition's document to tidy tables and constants, each value with its source."""
