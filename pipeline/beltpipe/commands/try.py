"""Try one table's spec on an edition: the printed tables that it finds, their pages, and the first rows.

Nothing is written, and pages that were read before are not read again.
"""

from __future__ import annotations

import argparse
from dataclasses import asdict
from typing import TYPE_CHECKING

from beltdata.console import Outcome
from beltpipe.paths import Workspace

if TYPE_CHECKING:
    from beltpipe.stages.extract.trial import Trial


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("catalogue", metavar="CATALOGUE")
    parser.add_argument("table", metavar="TABLE", help="its name in tables.toml")
    parser.add_argument("--edition", metavar="LABEL", help="instead of the current one")
    parser.add_argument("--rows", type=int, default=10, metavar="N", help="how many to show")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.specs.editions import find_edition
    from beltpipe.stages.extract.trial import try_with_parts

    edition = find_edition(Workspace.current(), arguments.catalogue, arguments.edition)
    trial, _ = try_with_parts(edition, arguments.table, max(arguments.rows, 0))
    ok = not trial.failures
    return Outcome({"ok": ok} | asdict(trial), _format_trial(trial), 0 if ok else 1)


def _format_trial(trial: Trial) -> str:
    from beltpipe.folders import cell_text
    from beltpipe.specs.extracted import describe

    lines = []
    for part in trial.parts:
        runs_on = f" to page {part['pages'][-1]}" if len(part["pages"]) > 1 else ""
        outcome = ("{rows} rows" if part["state"] == "used" else "{state}: {why}").format_map(part)
        lines.append(f"{part['name']}{runs_on}: {', '.join(filter(None, [describe(part['keys']), outcome]))}")
        lines += dict.fromkeys(f'    from "{caption["text"]}"' for caption in part["captions"])
    if trial.rows:
        rows = [trial.columns, *([cell_text(row.get(name)) for name in trial.columns] for row in trial.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines += ["", *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)]
    lines += [f"{trial.row_count} rows in all", *trial.remarks]
    return "\n".join([*lines, *(f"\n{failure.message}" for failure in trial.failures)])
