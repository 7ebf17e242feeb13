"""What moved between bundles, and where a number came from."""
