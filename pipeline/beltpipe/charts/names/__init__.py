"""Third step: the label that belongs to each curve and zone."""
