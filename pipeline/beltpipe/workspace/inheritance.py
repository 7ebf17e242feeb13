"""What a new document inherits from the last one: the hints that still hold, and never a correction."""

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
from beltpipe.specs.documents import check_pdf
from beltpipe.specs.edition import EditionSpec, document_hash, load_edition
from beltpipe.specs.errata import load_errata
from beltpipe.specs.extracted import ErratumStatus, read_extraction
from beltpipe.specs.loading import load_spec
from beltpipe.specs.settled import load_settled
from beltpipe.specs.tables import load_tables
from beltpipe.stages.extract.sources.opening import sha256_of
from beltpipe.views.spelling import counted

OUTCOMES = ("carried", "moved", "dropped")
Hints = MutableMapping[str, Any]


@dataclass(frozen=True)
class Fate:
    """What became of one hint or correction."""

    subject: str
    outcome: str  # one of OUTCOMES
    detail: str

    def __str__(self) -> str:
        return f"{self.outcome:<8}{self.subject}: {self.detail}"


def inherit(old: Edition, new: Edition) -> list[Fate]:
    """Write the hints of `new`, whose document is in place. Those that it has already stay as they are."""
    last, hints = load_edition(old), read_hints(new)
    fates = list(_settings(last, hints))
    save_hints(new, hints)  # the readers need the wordings
    fates += _places(old, new, last, hints)
    fates += _withdrawn(new, last, hints)
    save_hints(new, hints)
    return [*fates, *_corrections(old, last)]


def follow(old: Edition, new: Edition) -> list[Fate]:
    """`new` has the same hints as `old`, and a document that replaces its own."""
    last, hints = load_edition(old), read_hints(new)
    for section in ("tables", "figures"):
        hints.pop(section, None)
    save_hints(new, hints)
    fates = list(_places(old, new, last, hints))
    save_hints(new, hints)
    for fate in _corrections(old, last):
        stays = Fate(fate.subject, "carried", "it was made for the replaced document, so check it")
        fates.append(fate if fate.subject == old.settled.name else stays)
    return fates


def take_drafted_hints(new: Edition, sha256: str) -> None:
    """Those that `draft` wrote for this very document, and whose specs are still there."""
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


def _settings(last: EditionSpec, hints: Hints) -> Iterator[Fate]:
    for key, value in last.model_dump(mode="json", include={"decimal_mark", "wordings"}).items():
        if value and key not in hints:
            hints[key] = value
            yield Fate(key, "carried", ", ".join(f'"{word}"' for word in value))


def _places(old: Edition, new: Edition, last: EditionSpec, hints: Hints) -> Iterator[Fate]:
    """The hints that point at a place, followed to where that now is."""
    if last.tables or last.figures:
        check_pdf(old)
    if last.tables:
        from beltpipe.stages.extract.moving import moved_hints

        moved, moves = moved_hints(old, new)
        own = set(hints.get("tables", ()))
        for name in (name for name in moved if name not in own):
            _section(hints, "tables")[name] = _bound(
                moved[name].model_dump(mode="json", exclude_defaults=True), new
            )
        for move in (move for move in moves if move.table not in own):
            yield Fate(f"table {move.table}", move.outcome, ", ".join(filter(None, (move.hint, move.detail))))
    if last.figures:
        from beltpipe.figures.inheritance import inherited_hints

        for figure in inherited_hints(old, new):
            if figure.name not in hints.get("figures", ()):
                if figure.hint:
                    _section(hints, "figures")[figure.name] = _bound(figure.hint, new)
                yield from (Fate(f"figure {figure.name}", *told) for told in figure.told)


def _section(hints: Hints, name: str) -> Hints:
    section: Hints = hints.setdefault(name, tomlkit.table(is_super_table=True))
    return section


def _bound(hint: dict[str, Any], edition: Edition) -> dict[str, Any]:
    """The hint with the hash of the PDF that it was followed to."""
    return ({"document": document_hash(edition)} if edition.pdf.is_file() else {}) | hint


def _withdrawn(new: Edition, last: EditionSpec, hints: Hints) -> Iterator[Fate]:
    """A table that is printed again must not stay out. A part that is printed again is read anyway."""
    from beltpipe.stages.extract.trial import try_table

    if "dropped" in hints:
        return
    for name in last.dropped:
        if name in load_tables(new).tables and try_table(new, name).row_count:
            yield Fate(f"withdrawal of {name}", "dropped", "this edition prints it again")
        else:
            hints.setdefault("dropped", tomlkit.array()).append(name)
            yield Fate(f"withdrawal of {name}", "carried", "it may be absent from this edition too")


def _corrections(old: Edition, last: EditionSpec) -> Iterator[Fate]:
    """What a person decided about one document says nothing of the next."""
    if decisions := load_settled(old).settled:
        what = counted(len(decisions), "decision")
        yield Fate(old.settled.name, "dropped", f"{what} about the last document; a doubt is asked again")
    for path in sorted(old.folder.glob("*/[!.~]*")):
        supplied = path.relative_to(old.folder).as_posix()
        yield Fate(supplied, "dropped", f"it was supplied for edition {old.label}; copy it only if it holds")
    for name, label in last.carry_over.items():
        yield Fate(f"carry_over of {name}", "dropped", f"it was taken from edition {label}")
    for name, value in last.constants.items():
        yield Fate(f"constant {name}", "dropped", f"{value:g} was read by hand in the last document")
    for erratum in load_errata(old):
        if erratum.edition:
            yield Fate(f"erratum {erratum.id}", "dropped", f"it is limited to edition {old.label}")


def standing_errata(edition: Edition, document: Path) -> list[Fate]:
    """Those for every edition mend a cell only where the same misprint stands. None if it was not read."""
    try:
        extraction = read_extraction(edition.extracted)
    except (OSError, InputError):
        return []
    if extraction.source["sha256"] != sha256_of(document):
        return []
    shared = {erratum.id for erratum in load_errata(edition) if erratum.edition is None}
    return [_erratum_fate(each) for each in extraction.errata if each.id in shared and each.kind != "note"]


def _erratum_fate(erratum: ErratumStatus) -> Fate:
    subject, printed = f"erratum {erratum.id}", erratum.printed if erratum.column else "the faulty row"
    if erratum.status == "resolved":
        return Fate(subject, "dropped", f"{printed} is no longer printed")
    effect = f"read as {erratum.corrected}" if erratum.corrected else "stays suspect"
    return Fate(subject, "carried", f"{printed} is printed again, and {effect}")
