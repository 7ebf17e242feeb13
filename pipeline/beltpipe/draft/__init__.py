"""Writing a new catalogue's specs from its PDF. Each is tried by the pipeline's own code before it is kept."""
