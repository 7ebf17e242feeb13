"""Make documents from a seed, read them with beltpipe, and count the outcomes by kind.

python -m benchmarks.traps tables --seed 7 --count 4 --kinds covered,struck --keep DIR
"""

import argparse
import io
import json
import tempfile
import time
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from beltpipe import cli

from .cases import Json, Outcome
from .table_score import score_table
from .tables import WAYS, make_table

SUITES = {"tables": ("tables", list(WAYS), make_table, score_table)}


def read(command: str, path: Path) -> Json:
    """What the command prints. It runs in this process, since starting one costs more than a page."""
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()):
        cli.main([command, str(path), "--json"])
    return json.loads(printed.getvalue())


def run(suite: str, kinds: list[str], seed: int, count: int, folder: Path) -> dict[str, Counter[Outcome]]:
    command, _, make, score = SUITES[suite]
    counts: dict[str, Counter[Outcome]] = {kind: Counter() for kind in kinds}
    for kind in kinds:
        for index in range(count):
            case = make(kind, seed, index)
            path = case.save(folder)
            path.with_suffix(".truth.json").write_text(json.dumps({"way": case.way, **case.truth}), "utf-8")
            answer = read(command, path)
            path.with_suffix(".answer.json").write_text(json.dumps(answer), "utf-8")
            result = score(case.truth, answer)
            counts[kind][result.outcome] += 1
            if result.outcome != Outcome.RIGHT:
                remarks = [*result.faults[:2], *result.doubts[:1]]
                print(f"{path.name} ({case.way}): {result.outcome}", *remarks, sep="\n    ", flush=True)
    return counts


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
    started = time.process_time()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        counts = run(options.suite, kinds, options.seed, options.count, folder)
    print(f"\n{'':16}", *Outcome, sep="  ")
    for kind, outcomes in {**counts, "all": sum(counts.values(), Counter())}.items():
        print(f"{kind:16}", *(f"{outcomes[outcome]:{len(outcome)}}" for outcome in Outcome), sep="  ")
    print(f"{time.process_time() - started:.0f} CPU seconds")


if __name__ == "__main__":
    main()
