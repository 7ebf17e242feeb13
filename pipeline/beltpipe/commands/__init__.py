"""One module a command, each with `add_arguments(parser)` and `run(arguments) -> Outcome`.

They import the standard library alone at the top, so that `--help` is instant.
"""
