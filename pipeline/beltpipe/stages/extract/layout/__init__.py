"""Finding a spec's printed tables in a document, and reading their rows."""
