"""A catalogue's calculation as data: inputs, then steps in a straight line, then checks."""
