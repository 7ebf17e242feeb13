"""The reader's input: what a page shows, as words, rules and marks."""
