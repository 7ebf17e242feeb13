"""Times the evaluator beside scipy in the same run, and a batch at two sizes."""

import random
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

import numpy as np
from measure import run_measured
from scipy.interpolate import PchipInterpolator

import beltdata
from beltdata import methods
from beltdata.calc.guide import starter

ROUNDS = 15
FIRST_VALUE = "import beltdata; beltdata.load().curve('eagle_pd.tooth_rating')(300, pitch_mm=8)"


def seconds_each(call: Callable[..., object], arguments: Sequence[object]) -> float:
    started = time.perf_counter()
    for argument in arguments:
        call(argument)
    return (time.perf_counter() - started) / len(arguments)


def in_turns(*trials: Callable[[], float]) -> list[float]:
    """Medians, of rounds in which each has a turn, so that a busy spell costs all alike."""
    return [
        median(times) for times in zip(*([trial() for trial in trials] for _ in range(ROUNDS)), strict=True)
    ]


def varied_cases(base: dict[str, object], count: int) -> list[dict[str, object]]:
    """No two alike, so that nothing is answered from memory."""
    chance = random.Random(1)
    names = base.keys() & {
        "power_kw",
        "load_kg",
        "line_load_kg_per_m",
        "centre_distance_mm",
        "belt_speed_m_per_s",
    }
    return [
        base | {name: base[name] * chance.uniform(0.8, 1) for name in sorted(names)} for _ in range(count)
    ]


def main() -> None:
    bundle = beltdata.load()
    curve = bundle.curve("eagle_pd.tooth_rating")
    peer = PchipInterpolator(*np.array(curve.member(pitch_mm=8).document["points"]).T)
    million = np.random.default_rng(1).uniform(0, 8000, 1_000_000)
    speeds = million[:2000].tolist()
    print("| Measure | beltdata | scipy | Ratio |\n|---|---|---|---|")

    ours, theirs = in_turns(
        lambda: run_measured("-c", FIRST_VALUE).wall_s,
        lambda: run_measured("-c", "import scipy.interpolate").wall_s,
    )
    print(
        f"| A new process to its first value | {1e3 * ours:.0f} ms | "
        f"{1e3 * theirs:.0f} ms | {theirs / ours:.1f} times faster |"
    )
    ours, theirs = in_turns(
        lambda: seconds_each(lambda x: curve(x, pitch_mm=8), speeds),
        lambda: seconds_each(lambda x: peer(x), speeds),
    )
    print(f"| One value | {1e6 * ours:.2f} µs | {1e6 * theirs:.2f} µs | {theirs / ours:.1f} times faster |")
    ours, theirs = in_turns(
        lambda: seconds_each(lambda x: curve(x, pitch_mm=8), [million]), lambda: seconds_each(peer, [million])
    )
    print(
        f"| A million values | {1e3 * ours:.0f} ms | {1e3 * theirs:.0f} ms "
        f"| {ours / theirs:.2f} of scipy's time |"
    )

    # The catalogue's own example where there is one that sizes a belt, since those use the most steps.
    printed = {example["method"]: example["input"] for example in bundle.examples if example["ok"]}
    for name in methods.NAMES:
        size = methods.find(name)
        cases = varied_cases(printed.get(name) or starter(size), 200)
        ours, theirs = in_turns(
            lambda size=size, cases=cases: seconds_each(lambda case: size(**case, bundle=bundle), cases),
            lambda: seconds_each(lambda x: peer(x), speeds),
        )
        print(
            f"| `{name}` | {1e6 * ours:.0f} µs | {1e6 * theirs:.2f} µs | {ours / theirs:.0f} scalar calls |"
        )
    batch(printed["flat-drive"])


def batch(base: dict[str, object]) -> None:
    print("\n| Batch rows | Seconds | Peak MB |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for count in (2_000, 20_000):
            rows = [base, *(case.values() for case in varied_cases(base, count))]
            path = Path(scratch) / "cases.csv"
            path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
            done = run_measured("-m", "beltdata", "calc", "flat-drive", "--batch", path)
            print(f"| {count} | {done.wall_s:.2f} | {done.peak_mb:.0f} |")


if __name__ == "__main__":
    main()
