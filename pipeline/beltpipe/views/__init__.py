"""What a page for people says, and its rendering as HTML, Markdown or text."""
