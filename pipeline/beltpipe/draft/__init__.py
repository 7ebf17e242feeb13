"""Writing a new catalogue's specs from its PDF. Each is tried by the build's code before it is kept."""
