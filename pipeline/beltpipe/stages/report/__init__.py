"""The report stage: what the build found, for people."""
