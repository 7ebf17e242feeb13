"""Each method's inputs and results, declared once for Python, `--help` and the calculation sheet."""
