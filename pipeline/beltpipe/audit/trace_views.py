"""Present a trace as a report: each value with its grade, its place in the document and its picture."""

import os
from collections.abc import Iterator
from pathlib import Path

from beltpipe.views.contents import Contents, Record
from beltpipe.views.decisions import describe_settlement
from beltpipe.views.document import (
    Block,
    Facts,
    Gallery,
    Report,
    ReportCell,
    ReportFigure,
    ReportTable,
    Section,
)
from beltpipe.views.procedures import tabulate_procedure
from beltpipe.views.spelling import counted, format_range, format_rounded, pairs, spelled

BRIEF_ROWS = 10
_METHODS = {
    "transcript": "a transcript of the table",
    "pdf": "the PDF's text",
    "ocr": "the page's pixels, by OCR",
    "override": "a file that the data engineer supplied",
    "table": "a spline through the printed values below",
    "law": "a law, with no figure at hand",
    "figure": "a stroke in the maker's figure",
    "points": "points that the data engineer supplied",
}
_ORIGINAL = "line {original_line} of the text with SHA-256 {original_sha256}"
_PLACES = {
    "section": "section {}",
    "page": "page {}",
    "line": "line {}",
    "table": "table “{}”",
    "row": "row {}",
    "col": "column {} (both from 0)",
    "bbox": "box [{}]",
}


def report_trace(contents: Contents, name: str, traced: Record) -> Report:
    review = contents.bundle.release.get("review", {})
    facts = [("Bundle", f"{contents.bundle.version or 'candidate'}, digest {contents.bundle.digest}")]
    facts += [("Reviewed by", review.get("by", "")), ("Reviewer's note", review.get("note", ""))]
    sections = [
        ("Definition", tabulate_procedure(contents.bundle.procedure(name)) if "procedure" in traced else ()),
        *map(_present_member, traced.get("members", ())),
        *map(_present_zone, traced.get("zones", ())),
        *map(_present_value, traced["values"]),
        _present_sign_off(review, contents.catalogue_of(name)),
    ]
    return Report(f"Where {name} comes from", [Facts([*facts, *_describe_answer(traced)])], sections)


def _describe_answer(traced: Record) -> Iterator[tuple[str, str]]:
    """Yield a procedure's result, or what a chart or a curve gives at the point asked for."""
    yield "At", pairs(traced.get("at", {}))
    if result := traced.get("result"):
        yield from [("Inputs", pairs(result["inputs"])), ("Results", pairs(result["results"], 6))]
        yield from [("Verdict", result["verdict"]), ("Grade", result["grade"])]
    if held := traced.get("zone_reading"):
        nearby = f", with {' or '.join(held['nearby'])}" * bool(held["nearby"])
        yield "Zones", ", ".join(held["names"]) or "none"
        yield "Border", f"within the error band{nearby}" * held["near_border"]
        yield from _describe_grade(held)
    if reading := traced.get("reading"):
        yield "Value", f"{reading['name']} = {spelled(reading['value'], 6)} {reading['unit']}"
        ends = [reading["low"], reading["high"]]
        yield "Error band", format_range(ends if ends[0] != ends[1] else None)
        yield from _describe_grade(reading)
        if len(traced["members"]) > 1:
            yield "Between", " and ".join(pairs(member["parameters"]) for member in traced["members"])


def _present_sign_off(review: Record, catalogue: str) -> Section:
    settled = (each for each in review.get("settled", ()) if each.get("catalogue", catalogue) == catalogue)
    rows = [[ReportCell(each.get("what", ""), each.get("note", "")), each.get("by", "")] for each in settled]
    table = ReportTable((f"Settled in {catalogue}", "By"), rows, brief_rows=BRIEF_ROWS)
    return "Signed off with this release", [table]


def _present_member(member: Record) -> Section:
    source, points = member["source"], zip(member["points"], member["hand_placed"], strict=True)
    nearest = (f"({format_rounded(at)}){', placed by hand' * is_placed}" for at, is_placed in points)
    facts = [
        ("Value", spelled(member["value"], 6)),
        ("Grade", member["grade"]),
        ("Domain", format_range(member["domain"])),
        ("Nearest points", " and ".join(nearest)),
        ("Fit", pairs(member["fit"])),
        ("Formula", source.get("formula", "")),
        ("Inputs", pairs({name: given["value"] for name, given in source.get("inputs", {}).items()})),
        ("Stroke", spelled(source.get("stroke", ""))),
    ]
    return f"Curve {pairs(member['parameters'])}".strip(), _present_with_source(facts, member)


def _present_zone(zone: Record) -> Section:
    band = f"± {pairs(zone['band'])}, in ln units on a log axis" * bool(zone["band"])
    facts = [*_describe_grade(zone), ("Corners", str(len(zone["polygon"]) or "")), ("Band", band)]
    return f"Zone {zone['name']}".strip(), _present_with_source(facts, zone)


def _present_value(value: Record) -> Section:
    shown = f"{spelled(value['value'])} {value['unit']}" if value["value"] is not None else "empty"
    facts = [("Value", shown), ("Meaning", value.get("description", "")), *_describe_grade(value)]
    if erratum := value["erratum"]:
        facts = [fact for fact in facts if fact[0] != "Note" or erratum["proof"] not in fact[1]]
        facts.append(("Erratum", "{id}: {kind}, {status}; blame: {blame}".format_map(erratum)))
        facts.append(("Proof", erratum["proof"]))
    title = " ".join(filter(None, (value["resource"], pairs(value["key"]), value["column"])))
    return title, _present_with_source(facts, value)


def _present_with_source(facts: list[tuple[str, str]], traced: Record) -> Iterator[Block]:
    source = traced["source"]
    yield Facts([*facts, *_describe_source(traced)])
    if traced["picture"]:
        yield Gallery([ReportFigure(f"Page {source['page']}", png=Path(traced["picture"]).read_bytes())])


def _describe_source(traced: Record) -> Iterator[tuple[str, str]]:
    source = traced["source"]
    yield "Printed", f"“{source.get('words') or source['printed']}”" if "printed" in source else ""
    for settled in traced["settled"]:
        who = f" By {settled.get('by')}." * bool(settled.get("by"))
        yield "Settled", f"{describe_settlement(settled)}{who} {settled.get('note', '')}".strip()
    if placed := source.get("hand_placed"):
        who = ", ".join(source.get("placed_by", ()))
        yield "Placed by hand", counted(len(placed), "point") + f", by {who}" * bool(who)
    yield "Status", source.get("status", "")
    yield "Read from", _METHODS.get(source.get("method") or source.get("kind"), "")
    yield "Edition", f"{source['catalogue']} {source.get('edition') or ''}"
    yield "Document", source.get("document", "")
    yield "SHA-256", source.get("sha256", "")
    place = (form.format(spelled(source[key])) for key, form in _PLACES.items() if source.get(key, "") != "")
    yield "Place", ", ".join(place)
    yield "Cut from", _ORIGINAL.format_map(source) if "original_sha256" in source else ""
    yield "Picture", os.path.relpath(traced["picture"]) if traced["picture"] else traced.get("no_picture", "")


def _describe_grade(traced: Record) -> list[tuple[str, str]]:
    return [("Grade", traced["grade"] + ", suspect" * traced["suspect"]), ("Note", traced["note"])]
