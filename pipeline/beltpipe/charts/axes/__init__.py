"""First step: the plots of a figure, with their scales, titles and captions."""
