"""The `beltdata` command."""

from collections.abc import Sequence

from beltdata import console
from beltdata.program import Program

COMMANDS = {
    "calc": "size a belt by one of the catalogues' methods",
    "list": "list the methods, procedures, tables, curves, zones and sources",
    "table": "print a table, or look rows up in it",
    "curve": "read a curve",
    "zone": "name the zones of a selection chart that hold a point",
    "verify": "check a bundle's hashes and replay its worked examples",
}
PROGRAM = Program("beltdata", "Size belts from a frozen bundle of catalogue data.", COMMANDS)


def main(argv: Sequence[str] | None = None) -> int:
    return console.run(PROGRAM.name, PROGRAM.dispatch, argv)
