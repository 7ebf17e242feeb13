"""Charts read from a drawing's own strokes and text, never from pixels."""
