import json

import pytest
from PIL import Image

from beltpipe.paths import Workspace
from beltpipe.stages.report import stage
from support.toy_bundle import Toy, erratum


def example(result, evidence, actual):
    case = {
        "catalogue": "toy",
        "example": "Toy drive",
        "method": "flat-drive",
        "result": result,
        "evidence": evidence,
    }
    return case | {
        "expected": 200,
        "actual": actual,
        "tolerance_pct": 1,
        "reason": "Rounded",
        "ok": actual == 201,
    }


@pytest.fixture
def toy():
    toy = Toy()
    toy.errata = [erratum()]
    toy.constants[0]["status"] = "unconfirmed"
    toy.curve["members"][1] |= {"grade": "assumed", "band": {"at": [100], "half_width": [3]}}
    toy.curve["members"].append(
        {"parameters": {"wrap_deg": 240}, "grade": "missing", "note": "Its line is lost."}
    )
    return toy


@pytest.fixture
def report(tmp_path):
    """Run the stage on a toy, and give the folder of reports. With a `failure`, validation has failed."""

    def run(toy, failure="", folder="workspace"):
        workspace = Workspace(tmp_path / folder)
        toy.write(workspace.candidate)
        workspace.reports.mkdir(exist_ok=True)
        Image.new("RGB", (900, 200), "wheat").save(workspace.reports / "spot.png")
        spot = {
            "resource": "toy.belts",
            "key": "open|10",
            "column": "pull_n",
            "page": 4,
            "picture": "reports/spot.png",
        }
        rule = {
            "name": "rises",
            "kind": "rule",
            "resource": "toy.belts",
            "description": "Pull rises with width",
        }
        found = {
            "ok": not failure,
            "digest": toy.bundle().digest,
            "failures": [{"rule": "rises", "message": failure} | spot] if failure else [],
            "checks": [rule | {"evidence": "independent", "checked": 3, "failed": int(bool(failure))}],
            "untried": [rule | {"description": "Wide belts pull more", "why": "its `where` matches no row"}],
            "examples": [
                example("pull_n", "independent", None if failure else 201),
                example("grip_n", "circular", 201),
            ],
            "unchecked_curves": [{"curve": "toy.grip", "parameters": {"wrap_deg": 200}, "grade": "assumed"}],
        }
        (workspace.reports / "validation.json").write_text(json.dumps(found))
        stage.run(workspace)
        return workspace.reports

    return run
