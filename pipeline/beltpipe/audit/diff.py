"""Compare two bundles in every respect, and derive the semantic version bump."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from beltdata import Bundle
from beltpipe.audit import records
from beltpipe.audit.curves import CurveChange, compare_curves
from beltpipe.audit.impact import Impact, assess_impact
from beltpipe.audit.records import Revision
from beltpipe.audit.structure import SchemaChange, compare_structure
from beltpipe.audit.values import ValueDiff, compare_values
from beltpipe.audit.zones import ZoneChange, compare_zones
from beltpipe.views.contents import CONSTANTS, Contents
from beltpipe.views.decisions import DecisionRow, decisions
from beltpipe.views.parts import PartChange, compare_parts
from beltpipe.views.spelling import counted

MAX_NAMED_IN_REASON = 3


@dataclass(frozen=True)
class Diff:
    old: Contents
    new: Contents
    structure: list[SchemaChange]
    values: ValueDiff
    curves: list[CurveChange]
    zones: list[ZoneChange]
    procedures: list[Revision]
    parts: list[PartChange]
    decisions: list[DecisionRow]  # those that only the new bundle has
    impact: Impact
    sources: list[Revision]
    errata: list[Revision]
    statuses: list[Revision]
    examples: list[Revision]
    limits: list[Revision]

    @property
    def bump(self) -> str:
        return self._verdict()[0]

    @property
    def reason(self) -> str:
        return self._verdict()[1]

    def _verdict(self) -> tuple[str, str]:
        if self.old.bundle.digest == self.new.bundle.digest:
            return "none", "the two bundles are the same"
        if breaking := [f"{item.resource}: {item.what}" for item in self.structure if item.bump == "major"]:
            rest = len(breaking) - MAX_NAMED_IN_REASON
            return "major", "; ".join(breaking[:MAX_NAMED_IN_REASON] + [f"and {rest} more"] * (rest > 0))
        if moved := [phrase for count, phrase in self._what_moves_answers() if count]:
            return "minor", ", ".join(moved)
        if answers := sum(method.results_changed for method in self.impact.methods):
            return "minor", f"the results of {counted(answers, 'design')} changed"
        return "patch", "only descriptions or provenance changed, and no answer does"

    def _what_moves_answers(self) -> Iterator[tuple[int, str]]:
        for kind in ("changed", "added", "removed"):
            count = sum(change.kind == kind for change in self.values.changes)
            yield count, f"{counted(count, 'value')} {kind}"
        for kind in ("changed", "added", "removed"):
            count = sum(change.kind == kind and change.has_moved for change in self.curves)
            yield count, f"{counted(count, 'curve')} {kind}"
        for count, noun in (
            (len(self.values.grades) + sum(not change.has_moved for change in self.curves), "grade"),
            (len(self.values.suspects), "suspect flag"),
            (len(self.zones), "zone"),
            (len(self.limits), "limit"),
            (len({change.name.partition(" ")[0] for change in self.procedures}), "procedure"),
        ):
            yield count, f"{counted(count, noun)} changed"
        count = sum(item.bump == "minor" for item in self.structure)
        yield count, f"{counted(count, 'change')} of structure"

    def as_json(self) -> dict[str, Any]:
        lists: dict[str, list[Any]] = {
            "changes": self.values.changes,
            "parts": self.parts,
            "zones": self.zones,
            "procedures": self.procedures,
            "decisions": self.decisions,
            "impact": self.impact.flips,
            "methods": self.impact.methods,
            "structure": self.structure,
            "grades": self.values.grades,
            "suspects": self.values.suspects,
            "labels": self.values.labels,
            "errata": self.errata,
            "constants": self.statuses,
            "examples": self.examples,
            "limits": self.limits,
            "sources": self.sources,
        }
        return {
            "old": {"version": self.old.bundle.version, "digest": self.old.bundle.digest},
            "new": {"version": self.new.bundle.version, "digest": self.new.bundle.digest},
            "bump": self.bump,
            "reason": self.reason,
            **{name: [asdict(item) for item in items] for name, items in lists.items()},
            "causes": [cause.as_json() for cause in self.impact.causes],
            "curves": [change.as_json() for change in self.curves if change.has_moved],
            "curve_grades": [change.as_json() for change in self.curves if not change.has_moved],
            "provenance": [{"resource": name, "moved": count} for name, count in self.values.moved.items()],
        }


def compare(old: Bundle, new: Bundle) -> Diff:
    for bundle in (old, new):
        bundle.verify()  # what has the same hash on both sides is not read again
    before, after = Contents(old), Contents(new)
    values, curves = compare_values(before, after), compare_curves(before, after)
    zones, procedures = compare_zones(before, after), records.compare_procedures(before, after)
    changed = {
        *(
            change.key["name"] if change.resource == CONSTANTS else change.resource
            for change in values.changes
        ),
        *(change.resource for change in curves),
        *(change.resource for change in zones),
        *(change.name.partition(" ")[0] for change in procedures),
    }
    tables = {
        name for name in before.tables | after.tables if before.fingerprint(name) != after.fingerprint(name)
    }
    known = set(decisions(before))
    return Diff(
        before,
        after,
        structure=compare_structure(before, after),
        values=values,
        curves=curves,
        zones=zones,
        procedures=procedures,
        parts=compare_parts(before, after, tables),
        decisions=[decision for decision in decisions(after) if decision not in known],
        impact=assess_impact(old, new, changed) if old.digest != new.digest else Impact(),
        sources=records.compare_sources(before, after),
        errata=records.compare_errata(before, after),
        statuses=records.compare_statuses(before, after),
        examples=records.compare_examples(before, after),
        limits=records.compare_limits(before, after),
    )
