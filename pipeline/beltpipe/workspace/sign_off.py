"""List the decisions that a candidate holds, for the release to record beside its reviewer."""

import json
from collections.abc import Iterator
from pathlib import Path

import beltdata
from beltdata import Bundle
from beltdata.reader.bundle import RELEASE
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.edition import Hint, TableHint, load_edition
from beltpipe.specs.errata import load_errata
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.settled import load_settled
from beltpipe.views.contents import CONSTANTS, Contents, Record
from beltpipe.workspace.hint_descriptions import describe_hint


def list_newly_settled(workspace: Workspace, candidate: Bundle) -> list[Record]:
    """Return the decisions, hints and errata that the candidate holds and that no release has yet.

    Each says `what` in a sentence.
    """
    releases = [workspace.releases / version for version in workspace.versions()]
    recorded = [record for release in releases for record in read_review(release).get("settled", ())]
    known_errata = beltdata.load(releases[-1]).errata if releases else []
    contents, records = Contents(candidate), []
    for source in candidate.sources:
        edition = workspace.edition(source["catalogue"], source["edition"])
        own = [*_list_decisions(edition, contents), *_list_hints(edition, contents)]
        own += _list_errata(edition, candidate.errata, known_errata)
        records += [{"catalogue": edition.catalogue, "edition": edition.label} | record for record in own]
    return [record for record in records if _identity(record) not in map(_identity, recorded)]


def read_review(release: Path) -> Record:
    """Who signed a release off, and what was settled. Empty if nobody did."""
    return dict(json.loads((release / RELEASE).read_bytes()).get("review", {}))


def _identity(record: Record) -> Record:
    """A record without the fields that earlier releases word otherwise, or lack."""
    return {key: value for key, value in record.items() if key not in ("what", "by", "resource")}


def _figure_sources(edition: Edition, contents: Contents) -> list[Record]:
    """The source of each member and zone that was read from this edition's PDF."""
    prefix, sources = edition.resource(""), contents.list_plotted_sources()
    return [own for key, _, own in sources if key.startswith(prefix) and own.get("edition") == edition.label]


def _list_decisions(edition: Edition, contents: Contents) -> Iterator[Record]:
    held = {name: contents.settled(name) for name in contents.tables if name.startswith(edition.resource(""))}
    plotted = [own for source in _figure_sources(edition, contents) for own in source.get("settled", ())]
    held[""] = contents.settled(CONSTANTS) + plotted
    for decision in load_settled(edition).settled:
        for resource in [name for name, records in held.items() if decision.is_among(records)][:1]:
            facts = decision.model_dump(mode="json", exclude={"document"})
            yield facts | {"what": decision.describe(), "resource": resource}


def _list_hints(edition: Edition, contents: Contents) -> Iterator[Record]:
    spec = load_edition(edition)
    read = {source.get("figure") for source in _figure_sources(edition, contents)}
    figures = {name: FigureHint.model_validate(given) for name, given in spec.figures.items()}
    for name, hint in spec.tables.items():
        if edition.resource(name) in contents.tables and name not in spec.carry_over:
            yield from _record_hint("table", name, hint, hint.model_dump(mode="json", exclude_defaults=True))
    for name, figure in figures.items():
        if name in read or figure.absent:
            yield from _record_hint("figure", name, figure, spec.figures[name])

    def record(kind: str, key: str, name: str, what: str) -> Record:
        by = (spec.tables.get(name) or figures.get(name) or Hint()).by.get(key, "")
        return {"kind": kind, "name": name, "what": what, "by": by}

    for name, label in spec.carry_over.items():
        yield record("carried over", "carry_over", name, f"Kept {name} from edition {label}")
    for name in spec.dropped:
        yield record("dropped", "dropped", name, f"Dropped {name}, which is no longer printed")


def _record_hint(thing: str, name: str, hint: TableHint | FigureHint, given: Record) -> Iterator[Record]:
    entries = describe_hint(hint)
    if said := "; ".join(dict.fromkeys(own.what for own in entries)) or "gave its page" * ("page" in given):
        by = ", ".join(sorted({entry.by for entry in entries} - {""}))
        what = f"{thing.capitalize()} {name}: {said}"
        yield {"kind": f"{thing} hints", "name": name, "hints": given, "what": what, "by": by}


def _list_errata(edition: Edition, errata: list[Record], known: list[Record]) -> Iterator[Record]:
    specs, told = {spec.id: spec for spec in load_errata(edition)}, [own | {"status": ""} for own in known]
    for erratum in (each for each in errata if each["status"] != "resolved"):
        if erratum["catalogue"] == edition.catalogue and erratum | {"status": ""} not in told:
            place = {name: erratum[name] or "" for name in ("resource", "key", "column")}
            right = f"should be {erratum['corrected']}" if erratum["corrected"] else "is suspect"
            what = f"Erratum: {' '.join(filter(None, place.values()))}, printed {erratum['printed']}, {right}"
            said = {"kind": "erratum", "read": erratum["printed"], "what": what, "note": erratum["proof"]}
            spec = specs[erratum["id"]].model_dump(mode="json", exclude_defaults=True)
            yield place | said | {key: spec[key] for key in ("page", "bbox", "by") if key in spec}
