"""List every table, chart and picture of a catalogue's current edition, and whether a spec uses it."""

import argparse
from collections import Counter

from beltdata.console import Outcome
from beltdata.errors import InputError
from beltpipe.commands.tables import page_numbers
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("catalogue", metavar="CATALOGUE", help="its folder under raw/, such as eagle-pd")
    parser.add_argument("--pages", type=page_numbers, metavar="3-5,9", help="only these pages")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.specs.editions import find_edition
    from beltpipe.stages.usage import ItemState, list_items
    from beltpipe.views.document import Block, Paragraph, Report, ReportTable
    from beltpipe.views.text import render_text

    edition = find_edition(Workspace.current(), arguments.catalogue)
    if arguments.pages and not (edition.pdf.exists() or edition.pointer.exists()):
        raise InputError(f"{edition} is no PDF, so it has no pages. Leave out --pages.")
    items = list_items(edition, arguments.pages)
    counts = Counter(item.state for item in items)
    rows = [[item.place, item.kind, item.state, item.label, item.why] for item in items]
    blocks: list[Block] = [
        Paragraph(", ".join(f"{counts[state]} {state}" for state in ItemState) + "."),
        ReportTable(("Where", "Kind", "State", "Spec or title", "Why"), rows),
    ]
    data = {"catalogue": edition.catalogue, "edition": edition.label, "items": [i.as_json() for i in items]}
    return Outcome(data, render_text(Report(f"Inventory of {edition}", blocks)))
