"""Charts in the style of makers' catalogues, and their scorer."""
