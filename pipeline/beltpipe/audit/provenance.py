"""Look up the provenance of a value: as a record for programs, and as a phrase and a crop for people."""

import hashlib
from collections.abc import Mapping
from typing import Any

from beltdata.text.files import write_whole
from beltpipe.page import cache
from beltpipe.paths import PDF_NAME, Workspace
from beltpipe.views.contents import Contents, Record
from beltpipe.views.spelling import shorten_hash


def _add_document(contents: Contents, resource: str, place: Record) -> Record:
    """Join a place to its resource's current document, unless it is in an earlier edition."""
    source = contents.sources.get(catalogue := contents.catalogue_of(resource), {})
    document = {name: source.get(name) for name in ("edition", "document", "sha256")}
    if isinstance(box := place.get("bbox"), str):
        place = place | {"bbox": [float(edge) for edge in box.split()]}
    is_earlier = place.get("edition", document["edition"]) != document["edition"]
    return {"catalogue": catalogue} | ({} if is_earlier else document) | place


def _drop_empty(record: Mapping[str, Any], *left_out: str) -> Record:
    return {name: value for name, value in record.items() if value not in ("", None) and name not in left_out}


def get_cell_origin(contents: Contents, table: str, key: str, column: str) -> Record:
    """Return a cell's document and place. One that was never printed, such as a counter, has no place."""
    cell = _drop_empty(contents.cells(table).get((key, column), {}), "key", "column", "grade", "suspect")
    return _add_document(contents, table, cell)


def get_constant_origin(contents: Contents, name: str) -> Record:
    constant = contents.constants[name]
    columns = ("edition", "section", "status", "page", "bbox", "line", "original_line", "printed", "words")
    place = _drop_empty({column: constant.get(column) for column in columns})
    return _add_document(contents, name, place)


def locate_in_original(contents: Contents, origin: Record) -> Record:
    """Add to a place in a transcript the hash of the text that it was cut from, and the line there."""
    source = contents.sources.get(origin["catalogue"], {})
    if not (source.get("original_sha256") and "line" in origin and origin.get("sha256") == source["sha256"]):
        return origin
    runs = (map(int, run.split("=")) for run in source.get("original_lines", "").split())
    lines = [there + origin["line"] - here for here, there in runs if here <= origin["line"]]
    line = origin.get("original_line") or (lines[-1] if lines else None)
    return origin | ({"original_sha256": source["original_sha256"], "original_line": line} if line else {})


def get_member_origin(contents: Contents, resource: str, member: Record) -> Record:
    """Return the source of a curve's member or a chart's zone, without that of each point."""
    return _add_document(contents, resource, _drop_empty(member.get("source", {}), "keys", "positions"))


def describe_origin(origin: Mapping[str, Any] | None) -> str:
    """Return a phrase such as `eagle-pd 2027, page 4, printed “58”`."""
    if not origin:
        return ""
    phrases = {
        "page": "page {}",
        "line": "line {}",
        "section": "section {}",
        "printed": "printed “{}”",
        "formula": "law {}",
        "stroke": "stroke {}",
        "erratum": "erratum {}",
        "status": "{}",
    }
    parts = [f"{origin['catalogue']} {origin.get('edition') or ''}".strip()]
    how = origin.get("method") or origin.get("kind")
    if how in ("override", "points"):
        parts.append(f"supplied in {origin.get('document')}")
    elif how in ("ocr", "table"):
        parts.append("read by OCR" if how == "ocr" else f"table {origin['table']}")
    return ", ".join(
        parts + [phrase.format(origin[name]) for name, phrase in phrases.items() if name in origin]
    )


def add_picture(traced: Record, workspace: Workspace | None) -> None:
    """Set `picture` to the path of a new PNG, or `no_picture` to why there is none."""
    source = traced["source"]
    traced["picture"] = None
    if not (source.get("page") and source.get("bbox")):
        return
    if workspace is None:
        traced["no_picture"] = "run this in the workspace that holds the PDF"
        return
    pdfs = sorted(workspace.root.glob(f"raw/*/*/{PDF_NAME}"))
    pdfs = [pdf for pdf in pdfs if pdf.parts[-3] == source["catalogue"]]
    pdf = next((pdf for pdf in pdfs if cache.sha256_of(pdf) == source.get("sha256")), None)
    if pdf is None:
        is_there = any(pdf.parent.name == source["edition"] for pdf in pdfs)
        cause = "its hash differs from the one that the bundle records" if is_there else "it is not here"
        traced["no_picture"] = f"the PDF is not shown, since {cause}. Get it with `dvc pull`"
        return
    from beltpipe.page.crop import crop_page

    png = crop_page(pdf, source["page"], source["bbox"], source.get("positions", ()))
    folder = workspace.reports if workspace.is_writable() else cache.folder()
    path = folder / "trace" / f"page-{source['page']:d}-{shorten_hash(hashlib.sha256(png).hexdigest())}.png"
    try:
        write_whole(path, png)
        traced["picture"] = str(path)
    except OSError as error:
        traced["no_picture"] = (
            f"it cannot be saved in {folder} ({error.strerror}). Set {cache.FOLDER_VARIABLE}"
        )
