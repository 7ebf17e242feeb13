"""The reader's input: a page as words, ruling lines and marks."""
