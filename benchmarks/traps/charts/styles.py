"""The kinds of chart. Each way of a kind fixes a few traits, and chance picks ordinary ones for the rest."""

from dataclasses import dataclass, replace
from random import Random
from typing import Any

from ..fonts import Font


@dataclass(frozen=True)
class Style:
    medium: str
    x: str
    y: str
    grid: str
    ink: str
    names: str
    font: Font
    size: float
    curves: str = "apart"
    zones: str = ""
    filled: bool = True
    labels: str = "centred"
    multiplier: str = ""
    unseen: str = ""
    panels: tuple[int, int] = (1, 1)
    """Columns and rows."""


def _each(trait: str, *ways: str, **others: Any) -> dict[str, dict[str, Any]]:
    return {way: {trait: way, **others} for way in ways}


PICTURES = ["picture", "jpeg picture", "png file", "jpeg file"]
POOR_SCANS = ["one-bit scan", "photograph"]
SCANS = ["scan", "skewed scan", "sheared scan", *POOR_SCANS]
WAYS: dict[str, dict[str, dict[str, Any]]] = {
    "drawing": _each("grid", "grey", "none", "black", "tinted", medium="drawing"),
    "picture": _each("medium", *PICTURES),
    "scan": _each("medium", *SCANS[: -len(POOR_SCANS)]),
    "poor-scan": _each("medium", *POOR_SCANS, grid="black"),
    "log": {
        "both": {"x": "log", "y": "log"},
        "part decades": {"x": "part log", "y": "part log"},
        "x only": {"x": "log", "y": "linear"},
        "y only": {"x": "linear", "y": "part log"},
    },
    "black-grid": _each("medium", "drawing", "picture", "scan", "jpeg picture", grid="dense", ink="black"),
    "close-curves": {
        "pair, named at the ends": {"curves": "close", "names": "ends"},
        "pair, leaders": {"curves": "close", "names": "leader"},
        "fan": {"curves": "fan", "names": "ends"},
        "crossing": {"curves": "crossing", "names": "legend below"},
    },
    "line-names": _each("names", "along", "in a gap", "oval", "black oval"),
    "leaders": _each("names", "leader", "arrow", "oval and leader"),
    "legend": _each("names", "long legend inside", "long legend beside", "legend below", "legend inside"),
    "text-over": _each("medium", "text over picture", "words over picture", "names over picture"),
    "filled-zones": {
        "side by side": {"zones": "side by side", "names": "plain"},
        "nested, ovals": {"zones": "nested", "names": "black oval"},
        "bands, legend": {"zones": "bands", "names": "legend below"},
        "side by side, leaders": {"zones": "side by side", "names": "leader"},
        "nested, text over": {"zones": "nested", "names": "plain", "medium": "words over picture"},
        "bands, leaders": {"zones": "bands", "names": "leader"},
    },
    "outlined-zones": {
        "side by side": {"zones": "side by side", "names": "two lines", "filled": False},
        "nested": {"zones": "nested", "names": "plain", "filled": False},
        "dense grid": {"zones": "side by side", "names": "oval", "filled": False, "grid": "dense"},
        "bands": {"zones": "bands", "names": "plain", "filled": False},
    },
    "raised-labels": _each("labels", "on long lines", "inside", "outside", y="linear", grid="black"),
    "multiplier": _each("multiplier", "y title", "x title", "own line", x="linear", y="linear")
    | _each("multiplier", "power", y="linear", medium="drawing"),  # too small to read in a picture
    "panels": {f"{a} by {b}": {"panels": (a, b)} for a, b in [(2, 1), (1, 2), (3, 1), (2, 2)]},
    "broken-axis": _each("y", "gap", "slashes", "cut zero", names="ends"),
    "changing-step": {
        "x grows": {"x": "growing step", "y": "linear"},
        "y grows": {"x": "linear", "y": "growing step"},
        "x shrinks": {"x": "shrinking step", "y": "linear"},
    },
    "covered": _each("unseen", "old curve", "old scale", "old chart", "layer off", medium="drawing"),
    "clipped": _each("unseen", "at the frame", "inside the frame", "by a form", medium="drawing"),
}
"""Each kind, with the ways in which it is made."""


def choose_style(random: Random, traits: dict[str, Any]) -> Style:
    x, y = random.choice([("linear", "linear")] * 3 + [("log", "log"), ("log", "linear")])
    ordinary = Style(
        medium=random.choice(["drawing"] * 5 + ["picture", "jpeg picture", "png file"]),
        x=x,
        y=y,
        grid=random.choice(["grey", "grey", "black", "tinted"]),
        ink=random.choice(["colours", "colours", "black", "one colour"]),
        names=random.choice(["along", "along", "ends", "legend below"]),
        font=Font(random.choice(["Helvetica", "Helvetica", "Helvetica-Bold", "Times-Roman", "Vera"])),
        size=random.choice([7.5, 8, 9]),
    )
    style = replace(ordinary, **traits)
    if style.medium != "drawing":
        style = replace(style, size=max(style.size, 8.5))  # still legible at 100 dpi
    if style.medium in SCANS or traits.get("ink") == "black":
        style = replace(style, ink="dashes" if "legend" in style.names else "black")
    elif "legend" in style.names and style.ink != "colours":
        style = replace(style, ink=random.choice(["colours", "dashes"]))
    return style
