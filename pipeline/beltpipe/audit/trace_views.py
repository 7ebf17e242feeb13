"""Present a trace as a report: each value with its grade, its place in the document and its picture."""

import os
from collections.abc import Iterator
from pathlib import Path

from beltpipe.views.contents import Contents, Record
from beltpipe.views.decisions import settlement
from beltpipe.views.document import (
    Block,
    Facts,
    Gallery,
    Report,
    ReportCell,
    ReportFigure,
    ReportSection,
    ReportTable,
    make_sections,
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
    opening = [("Bundle", f"{contents.bundle.version or 'candidate'}, digest {contents.bundle.digest}")]
    review = contents.bundle.release.get("review", {})
    opening += [("Reviewed by", review.get("by", "")), ("Reviewer's note", review.get("note", ""))]
    if result := traced.get("result"):
        opening += [("Inputs", pairs(result["inputs"])), ("Results", pairs(result["results"], 6))]
        opening += [("Verdict", result["verdict"]), ("Grade", result["grade"])]
    if held := traced.get("zone_reading"):
        nearby = f", with {' or '.join(held['nearby'])}" * bool(held["nearby"])
        opening += [("At", pairs(traced["at"])), ("Zones", ", ".join(held["names"]) or "none")]
        opening += [
            ("Border", f"within the error band{nearby}" * held["near_border"]),
            *_describe_grade(held),
        ]
    if reading := traced.get("reading"):
        has_band = reading["low"] != reading["high"]
        opening += [
            ("At", pairs(traced["at"])),
            ("Value", f"{reading['name']} = {spelled(reading['value'], 6)} {reading['unit']}"),
            ("Error band", format_range([reading["low"], reading["high"]] if has_band else None)),
            *_describe_grade(reading),
            (
                "Between",
                " and ".join(pairs(m["parameters"]) for m in traced["members"])
                * (len(traced["members"]) > 1),
            ),
        ]
    definition = tabulate_procedure(contents.bundle.procedure(name)) if "procedure" in traced else ()
    body = [
        *make_sections(("Definition", list(definition))),
        *map(_present_member, traced.get("members", ())),
        *map(_present_zone, traced.get("zones", ())),
        *map(_present_value, traced["values"]),
        *make_sections(
            ("Signed off with this release", [_tabulate_sign_off(review, contents.catalogue_of(name))])
        ),
    ]
    return Report(f"Where {name} comes from", [_make_facts(opening)], body)


def _tabulate_sign_off(review: Record, catalogue: str) -> ReportTable:
    settled = (each for each in review.get("settled", ()) if each.get("catalogue", catalogue) == catalogue)
    rows = [[ReportCell(each.get("what", ""), each.get("note", "")), each.get("by", "")] for each in settled]
    return ReportTable((f"Settled in {catalogue}", "By"), rows, brief_rows=BRIEF_ROWS)


def _make_facts(items: list[tuple[str, str]]) -> Facts:
    return Facts([(name, text) for name, text in items if text])


def _describe_grade(traced: Record) -> list[tuple[str, str]]:
    return [("Grade", traced["grade"] + ", suspect" * traced["suspect"]), ("Note", traced["note"])]


def _present_member(member: Record) -> ReportSection:
    source, points = member["source"], zip(member["points"], member["hand_placed"], strict=True)
    facts = [
        ("Value", spelled(member["value"], 6)),
        ("Grade", member["grade"]),
        ("Domain", format_range(member["domain"])),
        (
            "Nearest points",
            " and ".join(
                f"({format_rounded(at)}){', placed by hand' * is_placed}" for at, is_placed in points
            ),
        ),
        ("Fit", pairs(member["fit"])),
        ("Formula", source.get("formula", "")),
        ("Inputs", pairs({name: given["value"] for name, given in source.get("inputs", {}).items()})),
        ("Stroke", spelled(source.get("stroke", ""))),
        *_describe_source(member),
    ]
    return ReportSection(
        f"Curve {pairs(member['parameters'])}".strip(), [_make_facts(facts), *_present_picture(member)]
    )


def _present_zone(zone: Record) -> ReportSection:
    band = f"± {pairs(zone['band'])}, in ln units on a log axis" * bool(zone["band"])
    facts = [*_describe_grade(zone), ("Corners", str(len(zone["polygon"]) or "")), ("Band", band)]
    return ReportSection(
        f"Zone {zone['name']}".strip(),
        [_make_facts([*facts, *_describe_source(zone)]), *_present_picture(zone)],
    )


def _describe_decisions(traced: Record) -> Iterator[tuple[str, str]]:
    for settled in traced["settled"]:
        who = f" By {settled.get('by')}." * bool(settled.get("by"))
        yield "Settled", f"{settlement(settled)}{who} {settled.get('note', '')}".strip()
    if placed := traced["source"].get("hand_placed"):
        who = ", ".join(traced["source"].get("placed_by", ()))
        yield "Placed by hand", counted(len(placed), "point") + f", by {who}" * bool(who)


def _present_value(value: Record) -> ReportSection:
    facts = [
        ("Value", f"{spelled(value['value'])} {value['unit']}" if value["value"] is not None else "empty"),
        ("Meaning", value.get("description", "")),
        *_describe_grade(value),
        *_describe_source(value),
    ]
    if erratum := value["erratum"]:
        facts = [fact for fact in facts if fact[0] != "Note" or erratum["proof"] not in fact[1]]
        facts += [
            (
                "Erratum",
                f"{erratum['id']}: {erratum['kind']}, {erratum['status']}; blame: {erratum['blame']}",
            ),
            ("Proof", erratum["proof"]),
        ]
    title = " ".join(filter(None, (value["resource"], pairs(value["key"]), value["column"])))
    return ReportSection(title, [_make_facts(facts), *_present_picture(value)])


def _describe_source(traced: Record) -> list[tuple[str, str]]:
    source = traced["source"]
    place = (
        phrase.format(spelled(source[word])) for word, phrase in _PLACES.items() if source.get(word, "") != ""
    )
    return [
        ("Printed", f"“{source.get('words') or source['printed']}”" if "printed" in source else ""),
        *_describe_decisions(traced),
        ("Status", source.get("status", "")),
        ("Read from", _METHODS.get(source.get("method") or source.get("kind"), "")),
        ("Edition", f"{source['catalogue']} {source.get('edition') or ''}"),
        ("Document", source.get("document", "")),
        ("SHA-256", source.get("sha256", "")),
        ("Place", ", ".join(place)),
        ("Cut from", _ORIGINAL.format_map(source) if "original_sha256" in source else ""),
        (
            "Picture",
            os.path.relpath(traced["picture"]) if traced["picture"] else traced.get("no_picture", ""),
        ),
    ]


def _present_picture(traced: Record) -> Iterator[Block]:
    if traced["picture"]:
        yield Gallery(
            [ReportFigure(f"Page {traced['source']['page']}", png=Path(traced["picture"]).read_bytes())]
        )
