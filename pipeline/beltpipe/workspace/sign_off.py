"""What people decided on the way to the candidate, for the release to record beside its reviewer."""

import json
from collections.abc import Iterator
from typing import Any

import beltdata
from beltdata import Bundle
from beltdata.reader.bundle import RELEASE
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.edition import load_edition
from beltpipe.specs.settled import load_settled
from beltpipe.workspace.hint_words import DEEDS

Record = dict[str, Any]


def newly_settled(workspace: Workspace, candidate: Bundle) -> list[Record]:
    """Decisions, hints and errata that no release has yet. Each says `what` in a sentence."""
    releases = [workspace.releases / version for version in workspace.versions()]
    signed = [json.loads((release / RELEASE).read_bytes()).get("review", {}) for release in releases]
    recorded = [record for review in signed for record in review.get("settled", ())]
    known_errata = beltdata.load(releases[-1]).errata if releases else []
    records = []
    for source in candidate.sources:
        edition = workspace.edition(source["catalogue"], source["edition"])
        own = [
            *_decisions(edition, source["sha256"] or ""),
            *_hints(edition),
            *_errata(edition, candidate.errata, known_errata),
        ]
        records += [{"catalogue": edition.catalogue, "edition": edition.label} | record for record in own]
    return [record for record in records if record not in recorded]


def _decisions(edition: Edition, sha256: str) -> Iterator[Record]:
    for decision in load_settled(edition).settled:
        if sha256.startswith(decision.document):
            thing = f"the {decision.kind}" + f" “{decision.read}”" * bool(decision.read)
            is_accepted = decision.corrected is None
            what = f"Accepted {thing}" if is_accepted else f"Corrected {thing} to “{decision.corrected}”"
            facts = decision.model_dump(mode="json", exclude={"document"})
            yield facts | {"what": f"{what} on page {decision.page}"}


def _hints(edition: Edition) -> Iterator[Record]:
    spec = load_edition(edition).model_dump(mode="json", exclude_defaults=True)
    for thing in ("table", "figure"):
        for name, hint in spec.get(f"{thing}s", {}).items():
            deeds = "; ".join(dict.fromkeys(deed.what for deed in DEEDS[f"{thing}s"](hint)))
            what = f"{thing.capitalize()} {name}: {deeds or 'gave its page'}"
            yield {"kind": f"{thing} hints", "name": name, "hints": hint, "what": what}
    for name, label in spec.get("carry_over", {}).items():
        yield {"kind": "carried over", "name": name, "what": f"Kept {name} from edition {label}"}
    for name in spec.get("dropped", ()):
        yield {"kind": "dropped", "name": name, "what": f"Dropped {name}, which is no longer printed"}


def _errata(edition: Edition, errata: list[Record], known: list[Record]) -> Iterator[Record]:
    def claim(erratum: Record) -> Record:
        return {name: value for name, value in erratum.items() if name != "status"}

    for erratum in errata:
        if erratum["catalogue"] == edition.catalogue and claim(erratum) not in map(claim, known):
            place = {name: erratum[name] or "" for name in ("resource", "key", "column")}
            right = f"should be {erratum['corrected']}" if erratum["corrected"] else "is suspect"
            what = f"Erratum: {' '.join(filter(None, place.values()))}, printed {erratum['printed']}, {right}"
            yield place | {
                "kind": "erratum",
                "read": erratum["printed"],
                "what": what,
                "note": erratum["proof"],
            }
