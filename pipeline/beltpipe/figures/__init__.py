"""A catalogue's figures: found among a document's charts, and read as their specs and hints say."""
