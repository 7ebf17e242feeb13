"""Carry the hints that still hold from one edition to the next. A correction is never carried."""

from collections.abc import Iterator, MutableMapping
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
from beltpipe.specs.extracted import read_extraction
from beltpipe.specs.loading import load_spec
from beltpipe.specs.settled import Settled
from beltpipe.specs.tables import load_tables
from beltpipe.stages.extract.sources.files import sha256_of
from beltpipe.views.spelling import counted

Hints = MutableMapping[str, Any]
# A hint or correction; whether it was carried, moved or dropped; and the detail.
HintOutcome = tuple[str, str, str]


def inherit_hints(old: Edition, new: Edition) -> list[HintOutcome]:
    """Write the hints of `new`, whose document is in place. Those that it has already stay as they are."""
    last, hints, outcomes = load_edition(old), read_hints(new), []
    for key, value in last.model_dump(mode="json", include={"decimal_mark", "wordings"}).items():
        if value and key not in hints:
            hints[key] = value
            outcomes.append((key, "carried", ", ".join(f'"{word}"' for word in value)))
    save_hints(new, hints)  # the readers need the wordings
    outcomes += [*_migrate_places(old, new, last, hints), *_carry_withdrawals(new, last, hints)]
    save_hints(new, hints)
    return outcomes + [(subject, "dropped", why) for subject, why in _list_corrections(old, last)]


def move_hints(old: Edition, new: Edition) -> list[HintOutcome]:
    """Move the hints of `old` to `new`, whose document replaces that of the same edition."""
    last, hints = load_edition(old), read_hints(new)
    for section in ("tables", "figures"):
        hints.pop(section, None)
    save_hints(new, hints)
    outcomes = list(_migrate_places(old, new, last, hints))
    save_hints(new, hints)
    for subject, why in _list_corrections(old, last):
        stays = (subject, "carried", "it was made for the replaced document, so check it")
        outcomes.append((subject, "dropped", why) if subject == old.settled.name else stays)
    return outcomes


def take_drafted_hints(new: Edition, sha256: str) -> None:
    """Copy in the hints that `draft` wrote for this very document, if their specs are still there."""
    if not (path := new.drafted_hints(sha256)).exists():
        return
    drafted = load_spec(path, EditionSpec).model_dump(mode="json", exclude_defaults=True)
    hints = read_hints(new)
    for section, specs in (("tables", load_tables(new).tables), ("figures", load_curves(new).figures)):
        for name, hint in drafted.get(section, {}).items():
            if name in specs:
                get_section(hints, section).setdefault(name, hint)
    save_hints(new, hints)


def read_hints(edition: Edition) -> tomlkit.TOMLDocument:
    load_edition(edition)  # says what is wrong with it
    return tomlkit.parse(read_text(edition.hints) if edition.hints.exists() else "")


def save_hints(edition: Edition, hints: Hints) -> None:
    if hints or edition.hints.exists():
        write_whole(edition.hints, tomlkit.dumps(hints))


def _migrate_places(old: Edition, new: Edition, last: EditionSpec, hints: Hints) -> Iterator[HintOutcome]:
    """Follow the hints that point at a place to where that is in the new document, and bind them to it."""
    found: list[tuple[str, str, dict[str, Any], list[tuple[str, str]]]] = []
    if last.tables or last.figures:
        check_pdf(old)
    if last.tables:
        from beltpipe.stages.extract.hint_migration import migrate_hints

        for name, (moved, told) in migrate_hints(old, new).items():
            found.append(("table", name, moved.model_dump(mode="json", exclude_defaults=True), told))
    if last.figures:
        from beltpipe.figures import inheritance

        found += [("figure", own.name, own.hint, own.told) for own in inheritance.inherit_hints(old, new)]
    document = {"document": document_hash(new)} if new.pdf.is_file() else {}
    for kind, name, hint, told in found:
        if name not in hints.get(f"{kind}s", ()):
            if hint:
                get_section(hints, f"{kind}s")[name] = document | hint
            yield from ((f"{kind} {name}", *outcome) for outcome in told)


def get_section(hints: Hints, name: str) -> Hints:
    section: Hints = hints.setdefault(name, tomlkit.table(is_super_table=True))
    return section


def _carry_withdrawals(new: Edition, last: EditionSpec, hints: Hints) -> Iterator[HintOutcome]:
    """A table that is printed again must not stay out. A part that is printed again is read anyway."""
    from beltpipe.stages.extract.trial import try_with_parts

    for name in () if "dropped" in hints else last.dropped:
        if name in load_tables(new).tables and try_with_parts(new, name)[0].row_count:
            yield f"withdrawal of {name}", "dropped", "this edition prints it again"
        else:
            hints.setdefault("dropped", tomlkit.array()).append(name)
            yield f"withdrawal of {name}", "carried", "it may be absent from this edition too"


def _list_corrections(old: Edition, last: EditionSpec) -> Iterator[tuple[str, str]]:
    """Yield what a person decided about one document, and why that says nothing of the next."""
    if count := len(load_spec(old.settled, Settled).settled):
        what = counted(count, "decision")
        yield old.settled.name, f"{what} about the last document; a doubt is asked again"
    for path in sorted(old.folder.glob("*/[!.~]*")):
        supplied = path.relative_to(old.folder).as_posix()
        yield supplied, f"it was supplied for edition {old.label}; copy it only if it holds"
    for name, label in last.carry_over.items():
        yield f"carry_over of {name}", f"it was taken from edition {label}"
    for name, value in last.constants.items():
        yield f"constant {name}", f"{value:g} was read by hand in the last document"
    for erratum in load_errata(old):
        if erratum.edition:
            yield f"erratum {erratum.id}", f"it is limited to edition {old.label}"


def list_standing_errata(edition: Edition, document: Path) -> Iterator[HintOutcome]:
    """Say which errata for every edition still apply to the document; nothing, if it was not read."""
    try:
        extraction = read_extraction(edition.extracted)
    except (OSError, InputError):
        return
    if extraction.source["sha256"] != sha256_of(document):
        return
    shared = {erratum.id for erratum in load_errata(edition) if erratum.edition is None}
    for own in (each for each in extraction.errata if each.id in shared and each.kind != "note"):
        printed = own.printed if own.column else "the faulty row"
        effect = f"read as {own.corrected}" if own.corrected else "stays suspect"
        if own.status == "resolved":
            yield f"erratum {own.id}", "dropped", f"{printed} is no longer printed"
        else:
            yield f"erratum {own.id}", "carried", f"{printed} is printed again, and {effect}"
