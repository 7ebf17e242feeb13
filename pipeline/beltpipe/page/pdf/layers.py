"""Optional content (layers) for annotations. pdfium heeds it only within the page's own content."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import pdfplumber
from pdfminer.pdftypes import dict_value, list_value, resolve1
from pdfminer.psparser import literal_name


def find_hidden_annotations(path: Path, number: int) -> set[int]:
    """Return the indices of a page's annotations that lie on a layer that is off."""
    # A damaged file makes the parser raise nearly anything.
    with suppress(Exception), pdfplumber.open(path, pages=[number]) as document:
        view = dict_value(dict_value(document.doc.catalog["OCProperties"])["D"])
        layers = [dict_value(each).get("OC") for each in list_value(document.pages[0].page_obj.annots)]
        return {k for k, layer in enumerate(layers) if layer and not _is_on(layer, view)}
    return set()


def _is_on(layer: Any, view: dict[str, Any]) -> bool:
    """`layer` is one layer, or a rule over several."""
    entries = dict_value(layer)
    if members := entries.get("OCGs"):
        listed = resolve1(members) if isinstance(resolve1(members), list) else [members]
        on = [_is_on(member, view) for member in listed]
        rules = {"AllOn": all(on), "AnyOff": not all(on), "AllOff": not any(on)}
        return rules.get(literal_name(entries.get("P", "")), any(on))
    for state in ("OFF", "ON"):
        if layer.objid in (each.objid for each in list_value(view.get(state, []))):
            return state == "ON"
    return bool(literal_name(view.get("BaseState", "")) != "OFF")
