"""The workbench: a workspace in a browser. It writes only the files that a person could type."""
