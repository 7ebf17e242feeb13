"""Draw the eight catalogue diagrams as pictures, a style to an edition, and count the editions that build.

    python -m benchmarks.diagrams --seed 7 --count 5 [--keep DIR]

A diagram is right when all its lines and side scales are in the curves, over most of their length and
within 1 % of the law. It is `stopped` when the build asks for help, `partial` when some of it is left out
and the rest is right, and `silent` when a value is wrong. The status is 1 if a target is missed.
"""

import argparse
import json
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np

from beltdata.reader.curve import Curve
from beltdata.reader.spline import Member
from beltpipe.failures import StageFailedError
from beltpipe.paths import Edition
from beltpipe.specs.editions import current_labels
from beltpipe.stages.digitise import stage as digitise
from beltpipe.stages.extract import stage as extract
from beltpipe.stages.fit import stage as fit
from beltpipe.workspace.template import make_workspace

from .drawing import choose_style, write_document
from .laws import Diagram, Line, diagrams

MIN_BUILT = 0.8
TOLERANCE = 0.01
MIN_COVERED = 0.85
# Near the zero of a linear axis 1 % is less than a pixel, so no value counts as below this share of it.
LEAST_SHARE = 0.25


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=5)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the workspace")
    arguments = parser.parse_args()
    outcomes: Counter[str] = Counter()
    built = 0
    with tempfile.TemporaryDirectory() as scratch:
        workspace = make_workspace(arguments.keep or Path(scratch) / "workspace")
        shipped = [
            workspace.edition(name, current_labels(workspace)[name]) for name in ("extremultus", "htd")
        ]
        for edition in shipped:
            extract.run(edition)
        for seed in range(arguments.seed, arguments.seed + arguments.count):
            own = _try_seed(seed, shipped)
            outcomes += own
            built += set(own) == {"right"}
    print(
        ", ".join(f"{outcomes[kind]} {kind}" for kind in ("right", "stopped", "partial", "silent")),
        "diagrams",
    )
    print(f"{built} of {arguments.count} editions build with no hints and are right")
    return int(built < MIN_BUILT * arguments.count or outcomes["silent"] > 0)


def _try_seed(seed: int, shipped: Sequence[Edition]) -> Counter[str]:
    random = Random(seed)
    style, drawn = choose_style(random, seed), diagrams(random)
    print(
        f"seed {seed}: {style.dpi} dpi, ink {style.ink}, grid {style.grid}, names {style.names}, {style.font}"
    )
    outcomes: Counter[str] = Counter()
    for edition in (replace(edition, label=f"seed-{seed}") for edition in shipped):
        own = [diagram for diagram in drawn if diagram.catalogue == edition.catalogue]
        edition.folder.mkdir()
        write_document(edition.pdf, own, style)
        stopped = _build(edition)
        for diagram in own:
            outcome, why = (
                ("stopped", stopped[diagram.figure])
                if diagram.figure in stopped
                else _judge(edition, diagram)
            )
            outcomes[outcome] += 1
            if why:
                print(f"    {diagram.figure}: {outcome}: {why}", flush=True)
    return outcomes


def _build(edition: Edition) -> dict[str, str]:
    """Why each figure stopped the build. Those are then left out, so that the others can be judged."""
    stopped: dict[str, str] = {}
    while True:
        try:
            digitise.run(edition)
            fit.run(edition)
        except StageFailedError as error:
            if not (
                new := {
                    f.figure: f.message.splitlines()[0] for f in error.failures if f.figure not in stopped
                }
            ):
                raise
            stopped |= new
            hints = "".join(f"[figures.{name}]\nabsent = true\n" for name in stopped)
            (edition.folder / "edition.toml").write_text(hints, encoding="utf-8")
        else:
            return stopped


def _judge(edition: Edition, diagram: Diagram) -> tuple[str, str]:
    lines = [*diagram.lines, *diagram.scales]
    read = [
        (curve, member)
        for curve in dict.fromkeys(line.curve for line in lines)
        for member in Curve(json.loads((edition.curves / f"{curve}.json").read_bytes())).members
        if member.document.get("source", {}).get("figure") == diagram.figure
    ]
    whole = []
    for curve, member in read:
        line = next((own for own in lines if (own.curve, own.parameters) == (curve, member.parameters)), None)
        if line is None:
            return "silent", f"there is no line for {member.parameters}"
        if (error := _error(member, line, diagram)) > TOLERANCE:
            return "silent", f"{line.label or 'its line'} is off by {error:.1%}"
        if np.ptp(diagram.x.shares(np.array([member.start, member.end]))) >= MIN_COVERED * np.ptp(
            diagram.x.shares(np.array(line.span))
        ):
            whole.append(line)
    short = [line.label or "its line" for line in lines if line not in whole]
    return ("partial", f"left out or cut short: {', '.join(short)}") if short else ("right", "")


def _error(member: Member, line: Line, diagram: Diagram) -> float:
    x = np.linspace(member.start, member.end, 200)
    least = 0 if diagram.y.is_log or line.ticks else LEAST_SHARE * diagram.y.ticks[-1]
    truth = line.law(np.maximum(x, 0))
    return float(np.max(np.abs(member.values(x) - truth) / np.maximum(truth, least)))


if __name__ == "__main__":
    sys.exit(main())
