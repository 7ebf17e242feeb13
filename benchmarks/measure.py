"""The time and peak memory of a new Python process."""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

# A child starts with its parent's peak, so a small process in between does the measuring.
_BETWEEN = """
import os, subprocess, sys, time
started = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - started, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
sys.exit(os.waitstatus_to_exitcode(status) > 1)
"""


class Measured(NamedTuple):
    wall_s: float
    peak_mb: float


def run_measured(*words: str | Path) -> Measured:
    command = [sys.executable, "-S", "-c", _BETWEEN, sys.executable, *words]
    return Measured(*map(float, subprocess.check_output(command, text=True).split()))
