"""Make documents from a seed, read them with beltpipe, and count the outcomes by kind.

python -m benchmarks.traps tables --seed 7 --count 4 --kinds covered,struck --keep DIR
python -m benchmarks.traps charts --seed 7 --count 1
"""

import argparse
import io
import json
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import fmean

from beltpipe import cli

from .cases import Json, Outcome
from .charts import styles
from .charts.make import make_chart
from .charts.score import score_chart
from .table_score import score_table
from .tables import WAYS, make_table

SUITES = {
    "tables": ("tables", list(WAYS), make_table, score_table),
    "charts": ("chart", list(styles.WAYS), make_chart, score_chart),
}


def read(command: str, path: Path) -> Json:
    """What the command prints. It runs in this process, since starting one costs more than a page."""
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()):
        cli.main([command, str(path), "--json"])
    return json.loads(printed.getvalue())


@dataclass(frozen=True)
class Trial:
    kind: str
    outcome: Outcome
    cpu_seconds: float


def run(suite: str, kinds: list[str], seed: int, count: int, folder: Path) -> Iterator[Trial]:
    command, _, make, score = SUITES[suite]
    for kind, index in product(kinds, range(count)):
        case = make(kind, seed, index)
        path = case.save(folder)
        path.with_suffix(".truth.json").write_text(json.dumps({"way": case.way, **case.truth}), "utf-8")
        started = time.process_time()
        answer = read(command, path)
        cpu_seconds = time.process_time() - started
        path.with_suffix(".answer.json").write_text(json.dumps(answer), "utf-8")
        result = score(case.truth, answer)
        if result.outcome != Outcome.RIGHT:
            remarks = [*result.faults[:2], *result.doubts[:1]]
            print(f"{path.name} ({case.way}): {result.outcome}", *remarks, sep="\n    ", flush=True)
        yield Trial(kind, result.outcome, cpu_seconds)


def print_summary(trials: list[Trial]) -> None:
    print(f"\n{'':16}", *Outcome, "CPU s a page", sep="  ")
    kinds = {trial.kind: [each for each in trials if each.kind == trial.kind] for trial in trials}
    for kind, group in {**kinds, "all": trials}.items():
        counts = Counter(trial.outcome for trial in group)
        columns = [f"{counts[outcome]:{len(outcome)}}" for outcome in Outcome]
        print(f"{kind:16}", *columns, f"{fmean(trial.cpu_seconds for trial in group):12.1f}", sep="  ")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.traps", description=__doc__.splitlines()[0])
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=4, help="documents of each kind (default: 4)")
    parser.add_argument("--kinds", help="only these kinds, with commas between them")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep documents, truth and answers there")
    options = parser.parse_args()
    known = SUITES[options.suite][1]
    kinds = options.kinds.split(",") if options.kinds else known
    if unknown := [kind for kind in kinds if kind not in known]:
        parser.error(f"there is no kind {unknown[0]!r}; choose from {', '.join(known)}")
    if options.count < 1:
        parser.error("--count must be 1 or more")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        print_summary(list(run(options.suite, kinds, options.seed, options.count, folder)))


if __name__ == "__main__":
    main()
