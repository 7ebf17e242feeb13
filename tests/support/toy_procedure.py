"""A fictional maker's rating table, selection chart and procedure, on top of the toy bundle."""

import tomllib
from pathlib import Path

from beltpipe.paths import Edition
from beltpipe.specs.procedures import ProcedureSpec
from support.toy_bundle import Toy

SPEC = """
title = "Pull of a toy belt"
section = "4"

[inputs]
load_n = { description = "The load" }
kind = { choices = "belts.kind" }
width_mm = { default = 10 }

[steps]
friction = { constant = "friction" }
pull_n = { table = "belts", safer = "lower" }
needed_n = "load_n * (1 + friction)"

[checks]
strength = { holds = "pull_n >= needed_n", says = "The belt carries the load", cure = "Take a wider belt." }
"""


def zone(name, polygon, band=(1, 0.1), **more):
    source = {"kind": "figure", "edition": "2026", "figure": "sizes", "page": 3, "bbox": [0, 0, 100, 100]}
    source["positions"] = [[10 * at, 20] for at, _ in enumerate(polygon)]
    standing = {"grade": "digitised", "suspect": False, "note": "", "source": source}
    return {"name": name, "polygon": polygon, "band": dict(zip("xy", band, strict=True))} | standing | more


def sizes(border_kw=4):
    """S lies below `border_kw` and L above it, up to 8 kW. The frame goes on to 10 kW."""
    return {
        "name": "toy.sizes",
        "catalogue": "toy",
        "title": "Which size",
        "section": "5",
        "x": {"name": "speed_rpm", "unit": "rpm", "scale": "linear", "domain": [0, 1000]},
        "y": {"name": "power_kw", "unit": "kW", "scale": "linear", "domain": [0, 10]},
        "zones": [
            zone("S", [[0, 0], [1000, 0], [1000, border_kw], [0, border_kw]]),
            zone("L", [[0, border_kw], [1000, border_kw], [1000, 8], [0, 8]]),
        ],
    }


def document(spec=SPEC):
    edition = Edition(Path(), "toy", "2026")
    return ProcedureSpec.model_validate(tomllib.loads(spec)).document(edition, "drive")


def toy_with(spec=SPEC):
    toy = Toy()
    toy.zones, toy.procedure = sizes(), document(spec)
    return toy


def example(ok=True, **inputs):
    """50 N with a friction of 0.3 needs 65 N."""
    expect = {"needed_n": {"value": 65, "tolerance_pct": 0, "reason": "Exact", "evidence": "independent"}}
    named = {"name": "A toy drive", "catalogue": "toy", "section": "4", "method": "toy.drive"}
    return named | {"input": {"load_n": 50, "kind": "open"} | inputs, "ok": ok, "expect": expect}
