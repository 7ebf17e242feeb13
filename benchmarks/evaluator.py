"""Times the evaluator beside scipy in the same run, and a batch at two sizes."""

import compileall
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from measure import run_measured
from scipy.interpolate import PchipInterpolator

import beltdata
from beltdata import methods

ROUNDS = 21
FIRST_VALUE = "import beltdata; beltdata.load().curve('eagle_pd.tooth_rating')(300, pitch_mm=8)"
VARIED = ("power_kw", "load_kg", "line_load_kg_per_m", "centre_distance_mm", "belt_speed_m_per_s")
# Left out, these make the method try several belts.
LEFT_OPEN = {"flat-drive": "nominal_pull_n_per_mm", "timing-belt": "pitch_mm"}

Trial = Callable[[], float]
Case = dict[str, Any]


def cpu_seconds(work: Callable[[], object], count: int = 1) -> Trial:
    def trial() -> float:
        started = time.process_time()
        work()
        return (time.process_time() - started) / count

    return trial


def in_turns(ours: Trial, theirs: Trial) -> tuple[float, float]:
    """The round with the median ratio. Each has a turn in a round, so a busy spell costs both alike."""
    return sorted(((ours(), theirs()) for _ in range(ROUNDS)), key=lambda pair: pair[0] / pair[1])[
        ROUNDS // 2
    ]


def varied_cases(base: Case, count: int) -> Iterator[Case]:
    """No two alike, so that none is answered from memory."""
    chance = random.Random(1)
    for _ in range(count):
        yield base | {name: base[name] * chance.uniform(0.8, 1) for name in VARIED if name in base}


def sizings(bundle: beltdata.Bundle) -> Iterator[tuple[str, str, Case]]:
    """The bundle's own example of each method, since those use the most steps."""
    examples = {each["method"]: each["input"] for each in bundle.examples if each["ok"] and each["expect"]}
    for name in methods.NAMES:
        yield f"`{name}`", name, examples[name]
        if name in LEFT_OPEN:
            yield f"`{name}`, choosing `{LEFT_OPEN[name]}`", name, examples[name] | {LEFT_OPEN[name]: None}


def main() -> None:
    compileall.compile_dir(Path(beltdata.__file__).parent, quiet=2)  # as an installer does, and did for scipy
    bundle = beltdata.load()
    curve = bundle.curve("eagle_pd.tooth_rating")
    peer = PchipInterpolator(*np.array(curve.member(pitch_mm=8).document["points"]).T)
    million = np.random.default_rng(1).uniform(0, 8000, 1_000_000)
    speeds = million[:2000].tolist()
    peer_call = cpu_seconds(lambda: [peer(x) for x in speeds], len(speeds))
    measures = {
        "A new process to its first value": (
            lambda: run_measured("-c", FIRST_VALUE).wall_s,
            lambda: run_measured("-c", "import scipy.interpolate").wall_s,
        ),
        "One value": (cpu_seconds(lambda: [curve(x, pitch_mm=8) for x in speeds], len(speeds)), peer_call),
        "A million values": (
            cpu_seconds(lambda: curve(million, pitch_mm=8)),
            cpu_seconds(lambda: peer(million)),
        ),
    }
    print("| Measure | beltdata | scipy | Ratio |\n|---|---|---|---|")
    for label, trials in measures.items():
        ours, theirs = in_turns(*trials)
        print(f"| {label} | {shown(ours)} | {shown(theirs)} | {theirs / ours:.1f} times faster |")
    for label, name, base in sizings(bundle):
        ours, theirs = in_turns(sizing(name, base, bundle), peer_call)
        print(f"| {label} | {shown(ours)} | {shown(theirs)} | {ours / theirs:.1f} scalar calls |")
    batch(methods.find("flat-drive").starter())


def sizing(name: str, base: Case, bundle: beltdata.Bundle, count: int = 100) -> Trial:
    size, cases = methods.find(name), varied_cases(base, count * ROUNDS)

    def trial() -> float:
        fresh = [next(cases) for _ in range(count)]
        return cpu_seconds(lambda: all(size(**case, bundle=bundle) for case in fresh), count)()

    return trial


def shown(seconds: float) -> str:
    return f"{1e3 * seconds:.0f} ms" if seconds > 1e-3 else f"{1e6 * seconds:.3g} µs"


def batch(base: Case) -> None:
    print("\n| Batch | Rows | Seconds | Peak MB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "cases.csv"
        for count in (2_000, 200_000):
            rows = [base, *(case.values() for case in varied_cases(base, count))]
            path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
            for label, options in ("CSV", []), ("JSON", ["--json"]):
                done = run_measured("-m", "beltdata", "calc", "flat-drive", "--batch", path, *options)
                print(f"| {label} | {count} | {done.wall_s:.1f} | {done.peak_mb:.0f} |")


if __name__ == "__main__":
    main()
