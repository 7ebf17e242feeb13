"""The processes that a build starts."""

import json
import subprocess
import sys

import pytest

from support.workspaces import beltpipe, edit

# Its first stage gives two workers a job that never ends.
STUCK_BUILD = """
import multiprocessing, os, sys, time
from beltpipe.page import workers

def stuck(_):
    print(multiprocessing.current_process().__class__.__name__, flush=True)
    time.sleep(60)

if __name__ == "__main__":
    from beltpipe import cli
    from beltpipe.workspace.stages import Stage
    multiprocessing.set_start_method(sys.argv[1])
    workers._cores = lambda: 2
    Stage.run = lambda _: list(workers.spread(stuck, [1, 2], 60))
    cli.main(["build", "--force"])
"""


@pytest.mark.parametrize("method", ["fork", "spawn"] if sys.platform == "linux" else ["spawn"])
def test_the_workers_end_with_it_and_the_next_build_starts(built, tmp_path, method):
    (tmp_path / "stuck.py").write_text(STUCK_BUILD, encoding="utf-8")
    command = [sys.executable, tmp_path / "stuck.py", method]
    with subprocess.Popen(command, cwd=built, stdout=subprocess.PIPE, text=True) as build:
        started = [build.stdout.readline().strip() for _ in range(2)]
        build.kill()
        build.communicate(timeout=20)  # the pipe closes when the last process that shares it has ended
    assert started == [f"{method.title()}Process"] * 2
    assert beltpipe(built, "build").status == 0


def test_a_gate_that_runs_in_the_helper_tells_its_failures_as_it_would_here(built):
    edit(built / "raw/eagle-pd/undated/transcript.txt", "1250\t54", "1250\t45")
    command = [sys.executable, "-m", "beltpipe", "build", "--json"]
    apart = subprocess.run(command, cwd=built, capture_output=True, check=False)
    assert (apart.returncode, json.loads(apart.stdout)["failures"][0]["key"]) == (1, "8|1250")
    assert json.loads(apart.stdout)["failures"] == beltpipe(built, "build").data["failures"]
