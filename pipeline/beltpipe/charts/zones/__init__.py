"""Second step, for a selection chart: the named regions that its tints and borders make."""
