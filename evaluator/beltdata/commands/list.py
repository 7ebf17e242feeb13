"""List the methods, and the bundle's procedures, tables, curves, selection charts and sources."""

from argparse import ArgumentParser, Namespace
from typing import Any

from beltdata import methods
from beltdata.bundle import Bundle
from beltdata.commands import add_bundle_option, open_bundle
from beltdata.console import Outcome, aligned
from beltdata.reader.grades import weakest
from beltdata.reader.releases import versions


def add_arguments(parser: ArgumentParser) -> None:
    add_bundle_option(parser)


def run(arguments: Namespace) -> Outcome:
    bundle = open_bundle(arguments.bundle)
    source_keys = ("catalogue", "maker", "title", "edition")
    listing: dict[str, list[dict[str, Any]]] = {
        "methods": [{"name": name, "title": methods.find(name).summary} for name in methods.NAMES],
        "procedures": [
            {"name": name, "title": bundle.procedure(name).summary} for name in bundle.procedure_names
        ],
        "tables": [{"name": name, "title": bundle.table(name).title} for name in bundle.table_names],
        "curves": [_curve(bundle, name) for name in bundle.curve_names],
        "zones": [
            {"name": chart.name, "grade": chart.grade.value, "title": chart.title}
            for chart in map(bundle.zones, bundle.zone_names)
        ],
        "sources": [{key: source.get(key) for key in source_keys} for source in bundle.sources],
    }
    version = bundle.version or "unreleased"
    parts = [
        f"{title.capitalize()}\n{aligned([list(map(str, entry.values())) for entry in entries], '  ')}"
        for title, entries in listing.items()
        if entries
    ]
    head = f"Bundle {version}, digest {bundle.digest}. Shipped releases: {', '.join(versions()) or 'none'}."
    about = {"bundle": version, "bundle_digest": bundle.digest, "versions": versions()}
    return Outcome(
        about | listing, "\n\n".join([head, *parts, "`beltdata table constants` and `errata` list those."])
    )


def _curve(bundle: Bundle, name: str) -> dict[str, Any]:
    curve = bundle.curve(name)
    return {
        "name": name,
        "grade": weakest(*(member.grade for member in curve.members)).value,
        "title": curve.title,
    }
