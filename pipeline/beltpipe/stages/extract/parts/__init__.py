"""Finding a spec's printed tables in a document: where each begins and ends, and its captions."""
