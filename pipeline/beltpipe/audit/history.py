"""Follow one table, curve, selection chart, procedure or constant through the releases."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from beltdata import InputError, NoValueError
from beltdata.text.spelling import suggest
from beltpipe.audit.arguments import Question
from beltpipe.audit.curves import CurveChange, compare_curve
from beltpipe.audit.records import Revision, compare_records
from beltpipe.audit.structure import SchemaChange, compare_structure
from beltpipe.audit.values import KeyedValue, ValueDiff, compare_entries, list_cells, list_constants
from beltpipe.audit.zones import ZoneChange, compare_zones
from beltpipe.views.contents import Contents, Record
from beltpipe.views.spelling import pairs


@dataclass(frozen=True)
class HistoryStep:
    """One release, and what it changed since the one before."""

    contents: Contents
    present: bool
    edition: str | None
    entries: list[KeyedValue]
    reading: Record | None  # where the question names a point on a curve
    structure: list[SchemaChange]
    values: ValueDiff
    curves: list[CurveChange]
    zones: list[ZoneChange]
    procedures: list[Revision]

    def as_json(self) -> Record:
        told = ("key", "column", "value", "grade", "suspect")
        lists = {name: getattr(self.values, name) for name in ("changes", "grades", "suspects")}
        lists |= {"structure": self.structure, "zones": self.zones, "procedures": self.procedures}
        return {
            "version": self.contents.bundle.version,
            "digest": self.contents.bundle.digest,
            "present": self.present,
            "edition": self.edition,
            "values": [{word: getattr(e, word) for word in told} for e in self.entries if e.role != "key"],
            "reading": self.reading,
            "curves": [change.as_json() for change in self.curves],
            **{name: [asdict(change) for change in changes] for name, changes in lists.items()},
        }


def follow_history(releases: Sequence[Contents], question: Question) -> list[HistoryStep]:
    _check_names(releases, question)
    steps: list[HistoryStep] = []
    for contents in releases:
        steps.append(_take_step(steps[-1] if steps else None, contents, question))
    is_found = any(step.entries or step.reading or select_members(step.contents, question) for step in steps)
    if question.keys and not is_found:
        raise InputError(f"no release has anything in {question.name} for {pairs(question.keys)}.")
    return steps


def _take_step(before: HistoryStep | None, contents: Contents, question: Question) -> HistoryStep:
    name, entries = question.name, _select_entries(contents, question)
    last = before.contents if before else contents
    holder = contents if name in contents.curves else last
    return HistoryStep(
        contents,
        present=name in contents.names,
        edition=contents.sources.get(contents.catalogue_of(name), {}).get("edition"),
        entries=entries,
        reading=_read_curve(contents, question),
        structure=[item for item in compare_structure(last, contents) if item.resource == name],
        values=compare_entries(before.entries if before else entries, entries),
        zones=[change for change in compare_zones(last, contents) if change.resource == name],
        procedures=[c for c in compare_records(last, contents)["procedures"] if c.name.split()[0] == name],
        curves=[c for c in compare_curve(last, contents, name) if _is_asked(c.parameters, question, holder)],
    )


def _check_names(releases: Sequence[Contents], question: Question) -> None:
    known: list[str] = []
    for contents in releases:
        if question.name in contents.tables:
            table = contents.bundle.table(question.name)
            known += [*table.ranges, *table.lists, *table.columns]
        if question.name in contents.curves:
            curve = contents.bundle.curve(question.name)
            known += [curve.x_name, curve.y_name, *curve.parameters]
    for name in (name for name in (*question.keys, *question.columns) if name not in known):
        raise InputError(f"{question.name} has no {name}. {suggest(name, known)}")


def _select_entries(contents: Contents, question: Question) -> list[KeyedValue]:
    if question.name not in contents.tables:
        return [entry for entry in list_constants(contents) if entry.key["name"] == question.name]
    table = contents.bundle.table(question.name)
    if question.keys.keys() - {*table.ranges, *table.lists, *table.columns}:
        return []  # the column came or went in another release
    rows = table.select(**question.for_table(contents))
    keys = [{name: row[name] for name in table.primary_key} for row in rows]
    entries = (entry for entry in list_cells(contents, question.name) if entry.key in keys)
    return [e for e in entries if (e.column in question.columns if question.columns else e.role != "label")]


def _is_asked(parameters: Record, question: Question, contents: Contents) -> bool:
    wanted = question.for_curve(contents)
    return all(wanted.get(name, value) == value for name, value in parameters.items())


def select_members(contents: Contents, question: Question) -> list[Record]:
    """Return the parameters of the curve's members that match the question."""
    found = contents.curves.get(question.name, {}).get("members", ())
    present = (member["parameters"] for member in found if member["grade"] != "missing")
    return [parameters for parameters in present if _is_asked(parameters, question, contents)]


def _read_curve(contents: Contents, question: Question) -> Record | None:
    if question.name not in contents.curves:
        return None
    curve, parameters = contents.bundle.curve(question.name), question.for_curve(contents)
    if parameters.keys() != {curve.x_name, *curve.parameters}:
        return None
    try:
        return curve.read(parameters.pop(curve.x_name), **parameters)._asdict()
    except NoValueError as error:
        return {"value": None, "error": str(error)}
