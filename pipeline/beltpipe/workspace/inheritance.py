"""Carry the hints that still hold from one edition to the next. A correction is never carried."""

from collections.abc import Iterator, MutableMapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit

from beltdata.errors import InputError
from beltdata.text.delimited import read_text
from beltdata.text.files import write_whole
from beltpipe.paths import Edition
from beltpipe.specs.curves import load_curves
from beltpipe.specs.edition import EditionSpec, check_pdf, document_hash, load_edition
from beltpipe.specs.errata import load_errata
from beltpipe.specs.extracted import ErratumStatus, read_extraction
from beltpipe.specs.loading import load_spec
from beltpipe.specs.settled import Settled
from beltpipe.specs.tables import load_tables
from beltpipe.stages.extract.sources.files import sha256_of
from beltpipe.views.spelling import counted

OUTCOMES = ("carried", "moved", "dropped")
Hints = MutableMapping[str, Any]


@dataclass(frozen=True)
class InheritanceOutcome:
    """What became of one hint or correction."""

    subject: str
    outcome: str  # one of OUTCOMES
    detail: str

    def __str__(self) -> str:
        return f"{self.outcome:<8}{self.subject}: {self.detail}"


def inherit(old: Edition, new: Edition) -> list[InheritanceOutcome]:
    """Write the hints of `new`, whose document is in place. Those that it has already stay as they are."""
    last, hints = load_edition(old), read_hints(new)
    fates = list(_carry_settings(last, hints))
    save_hints(new, hints)  # the readers need the wordings
    fates += _follow_places(old, new, last, hints)
    fates += _carry_withdrawals(new, last, hints)
    save_hints(new, hints)
    return [*fates, *_list_corrections(old, last)]


def follow(old: Edition, new: Edition) -> list[InheritanceOutcome]:
    """Move the hints of `old` to `new`, whose document replaces that of the same edition."""
    last, hints = load_edition(old), read_hints(new)
    for section in ("tables", "figures"):
        hints.pop(section, None)
    save_hints(new, hints)
    fates = list(_follow_places(old, new, last, hints))
    save_hints(new, hints)
    for fate in _list_corrections(old, last):
        stays = InheritanceOutcome(
            fate.subject, "carried", "it was made for the replaced document, so check it"
        )
        fates.append(fate if fate.subject == old.settled.name else stays)
    return fates


def take_drafted_hints(new: Edition, sha256: str) -> None:
    """Copy in the hints that `draft` wrote for this very document, if their specs are still there."""
    if not (path := new.drafted_hints(sha256)).exists():
        return
    drafted, hints = (
        load_spec(path, EditionSpec).model_dump(mode="json", exclude_defaults=True),
        read_hints(new),
    )
    for section, specs in (("tables", load_tables(new).tables), ("figures", load_curves(new).figures)):
        for name, hint in drafted.get(section, {}).items():
            if name in specs:
                _section(hints, section).setdefault(name, hint)
    save_hints(new, hints)


def read_hints(edition: Edition) -> tomlkit.TOMLDocument:
    load_edition(edition)  # says what is wrong with it
    return tomlkit.parse(read_text(edition.hints) if edition.hints.exists() else "")


def save_hints(edition: Edition, hints: Hints) -> None:
    if hints or edition.hints.exists():
        write_whole(edition.hints, tomlkit.dumps(hints))


def _carry_settings(last: EditionSpec, hints: Hints) -> Iterator[InheritanceOutcome]:
    for key, value in last.model_dump(mode="json", include={"decimal_mark", "wordings"}).items():
        if value and key not in hints:
            hints[key] = value
            yield InheritanceOutcome(key, "carried", ", ".join(f'"{word}"' for word in value))


def _follow_places(
    old: Edition, new: Edition, last: EditionSpec, hints: Hints
) -> Iterator[InheritanceOutcome]:
    """Follow the hints that point at a place to where that is in the new document."""
    if last.tables or last.figures:
        check_pdf(old)
    if last.tables:
        from beltpipe.stages.extract.hint_migration import migrate_hints

        moved, moves = migrate_hints(old, new)
        own = set(hints.get("tables", ()))
        for name in (name for name in moved if name not in own):
            _section(hints, "tables")[name] = _bind_to_document(
                moved[name].model_dump(mode="json", exclude_defaults=True), new
            )
        for move in (move for move in moves if move.table not in own):
            yield InheritanceOutcome(
                f"table {move.table}", move.outcome, ", ".join(filter(None, (move.hint, move.detail)))
            )
    if last.figures:
        from beltpipe.figures.inheritance import inherit_hints

        for figure in inherit_hints(old, new):
            if figure.name not in hints.get("figures", ()):
                if figure.hint:
                    _section(hints, "figures")[figure.name] = _bind_to_document(figure.hint, new)
                yield from (InheritanceOutcome(f"figure {figure.name}", *told) for told in figure.told)


def _section(hints: Hints, name: str) -> Hints:
    section: Hints = hints.setdefault(name, tomlkit.table(is_super_table=True))
    return section


def _bind_to_document(hint: dict[str, Any], edition: Edition) -> dict[str, Any]:
    """The hint with the hash of the PDF that it was followed to."""
    return ({"document": document_hash(edition)} if edition.pdf.is_file() else {}) | hint


def _carry_withdrawals(new: Edition, last: EditionSpec, hints: Hints) -> Iterator[InheritanceOutcome]:
    """A table that is printed again must not stay out. A part that is printed again is read anyway."""
    from beltpipe.stages.extract.trial import try_table

    if "dropped" in hints:
        return
    for name in last.dropped:
        if name in load_tables(new).tables and try_table(new, name).row_count:
            yield InheritanceOutcome(f"withdrawal of {name}", "dropped", "this edition prints it again")
        else:
            hints.setdefault("dropped", tomlkit.array()).append(name)
            yield InheritanceOutcome(
                f"withdrawal of {name}", "carried", "it may be absent from this edition too"
            )


def _list_corrections(old: Edition, last: EditionSpec) -> Iterator[InheritanceOutcome]:
    """What a person decided about one document says nothing of the next."""
    if decisions := load_spec(old.settled, Settled).settled:
        what = counted(len(decisions), "decision")
        yield InheritanceOutcome(
            old.settled.name, "dropped", f"{what} about the last document; a doubt is asked again"
        )
    for path in sorted(old.folder.glob("*/[!.~]*")):
        supplied = path.relative_to(old.folder).as_posix()
        yield InheritanceOutcome(
            supplied, "dropped", f"it was supplied for edition {old.label}; copy it only if it holds"
        )
    for name, label in last.carry_over.items():
        yield InheritanceOutcome(f"carry_over of {name}", "dropped", f"it was taken from edition {label}")
    for name, value in last.constants.items():
        yield InheritanceOutcome(
            f"constant {name}", "dropped", f"{value:g} was read by hand in the last document"
        )
    for erratum in load_errata(old):
        if erratum.edition:
            yield InheritanceOutcome(
                f"erratum {erratum.id}", "dropped", f"it is limited to edition {old.label}"
            )


def list_standing_errata(edition: Edition, document: Path) -> list[InheritanceOutcome]:
    """Say which errata for every edition still apply to the document; nothing, if it was not read."""
    try:
        extraction = read_extraction(edition.extracted)
    except (OSError, InputError):
        return []
    if extraction.source["sha256"] != sha256_of(document):
        return []
    shared = {erratum.id for erratum in load_errata(edition) if erratum.edition is None}
    return [
        _describe_erratum(each) for each in extraction.errata if each.id in shared and each.kind != "note"
    ]


def _describe_erratum(erratum: ErratumStatus) -> InheritanceOutcome:
    subject, printed = f"erratum {erratum.id}", erratum.printed if erratum.column else "the faulty row"
    if erratum.status == "resolved":
        return InheritanceOutcome(subject, "dropped", f"{printed} is no longer printed")
    effect = f"read as {erratum.corrected}" if erratum.corrected else "stays suspect"
    return InheritanceOutcome(subject, "carried", f"{printed} is printed again, and {effect}")
