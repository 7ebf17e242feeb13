"""Last step: the reading, held against the figure's pixels."""
