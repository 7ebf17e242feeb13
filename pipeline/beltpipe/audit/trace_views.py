"""A trace told for people."""

import os
from collections.abc import Iterator
from pathlib import Path

from beltpipe.views.contents import Contents, Record
from beltpipe.views.decisions import settlement
from beltpipe.views.document import Block, Cell, Document, Facts, Figure, Gallery, Section, Table, sections
from beltpipe.views.procedures import procedure_tables
from beltpipe.views.spelling import counted, pairs, rounded, span, spelled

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


def trace_document(contents: Contents, name: str, traced: Record) -> Document:
    opening = [("Bundle", f"{contents.bundle.version or 'candidate'}, digest {contents.bundle.digest}")]
    review = contents.bundle.release.get("review", {})
    opening += [("Reviewed by", review.get("by", "")), ("Reviewer's note", review.get("note", ""))]
    if result := traced.get("result"):
        opening += [("Inputs", pairs(result["inputs"])), ("Results", pairs(result["results"], 6))]
        opening += [("Verdict", result["verdict"]), ("Grade", result["grade"])]
    if held := traced.get("zone_reading"):
        nearby = f", with {' or '.join(held['nearby'])}" * bool(held["nearby"])
        opening += [("At", pairs(traced["at"])), ("Zones", ", ".join(held["names"]) or "none")]
        opening += [("Border", f"within the error band{nearby}" * held["near_border"]), *_standing(held)]
    if reading := traced.get("reading"):
        has_band = reading["low"] != reading["high"]
        opening += [
            ("At", pairs(traced["at"])),
            ("Value", f"{reading['name']} = {spelled(reading['value'], 6)} {reading['unit']}"),
            ("Error band", span([reading["low"], reading["high"]] if has_band else None)),
            *_standing(reading),
            (
                "Between",
                " and ".join(pairs(m["parameters"]) for m in traced["members"])
                * (len(traced["members"]) > 1),
            ),
        ]
    definition = procedure_tables(contents.bundle.procedure(name)) if "procedure" in traced else ()
    body = [
        *sections(("Definition", list(definition))),
        *map(_member, traced.get("members", ())),
        *map(_zone, traced.get("zones", ())),
        *map(_value, traced["values"]),
        *sections(("Signed off with this release", [_signed_off(review, contents.catalogue_of(name))])),
    ]
    return Document(f"Where {name} comes from", [_facts(opening)], body)


def _signed_off(review: Record, catalogue: str) -> Table:
    settled = (each for each in review.get("settled", ()) if each.get("catalogue", catalogue) == catalogue)
    rows = [[Cell(each.get("what", ""), each.get("note", "")), each.get("by", "")] for each in settled]
    return Table((f"Settled in {catalogue}", "By"), rows, brief_rows=BRIEF_ROWS)


def _facts(items: list[tuple[str, str]]) -> Facts:
    return Facts([(name, text) for name, text in items if text])


def _standing(traced: Record) -> list[tuple[str, str]]:
    return [("Grade", traced["grade"] + ", suspect" * traced["suspect"]), ("Note", traced["note"])]


def _member(member: Record) -> Section:
    source, points = member["source"], zip(member["points"], member["hand_placed"], strict=True)
    facts = [
        ("Value", spelled(member["value"], 6)),
        ("Grade", member["grade"]),
        ("Domain", span(member["domain"])),
        (
            "Nearest points",
            " and ".join(f"({rounded(at)}){', placed by hand' * is_placed}" for at, is_placed in points),
        ),
        ("Fit", pairs(member["fit"])),
        ("Formula", source.get("formula", "")),
        ("Inputs", pairs({name: given["value"] for name, given in source.get("inputs", {}).items()})),
        ("Stroke", spelled(source.get("stroke", ""))),
        *_source(member),
    ]
    return Section(f"Curve {pairs(member['parameters'])}".strip(), [_facts(facts), *_picture(member)])


def _zone(zone: Record) -> Section:
    band = f"± {pairs(zone['band'])}, in ln units on a log axis" * bool(zone["band"])
    facts = [*_standing(zone), ("Corners", str(len(zone["polygon"]) or "")), ("Band", band)]
    return Section(f"Zone {zone['name']}".strip(), [_facts([*facts, *_source(zone)]), *_picture(zone)])


def _by_hand(traced: Record) -> Iterator[tuple[str, str]]:
    for settled in traced["settled"]:
        who = f" By {settled.get('by')}." * bool(settled.get("by"))
        yield "Settled", f"{settlement(settled)}{who} {settled.get('note', '')}".strip()
    if placed := traced["source"].get("hand_placed"):
        who = ", ".join(traced["source"].get("placed_by", ()))
        yield "Placed by hand", counted(len(placed), "point") + f", by {who}" * bool(who)


def _value(value: Record) -> Section:
    facts = [
        ("Value", f"{spelled(value['value'])} {value['unit']}" if value["value"] is not None else "empty"),
        ("Meaning", value.get("description", "")),
        *_standing(value),
        *_source(value),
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
    return Section(title, [_facts(facts), *_picture(value)])


def _source(traced: Record) -> list[tuple[str, str]]:
    source = traced["source"]
    place = (
        phrase.format(spelled(source[word])) for word, phrase in _PLACES.items() if source.get(word, "") != ""
    )
    return [
        ("Printed", f"“{source.get('words') or source['printed']}”" if "printed" in source else ""),
        *_by_hand(traced),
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


def _picture(traced: Record) -> Iterator[Block]:
    if traced["picture"]:
        yield Gallery([Figure(f"Page {traced['source']['page']}", png=Path(traced["picture"]).read_bytes())])
