"""Compare two bundles in every respect, and derive the semantic version bump."""

from dataclasses import asdict, dataclass
from typing import Any

from beltdata import Bundle
from beltpipe.audit.curves import CurveChange, compare_curves
from beltpipe.audit.impact import Impact, assess_impact
from beltpipe.audit.records import Revision, compare_records
from beltpipe.audit.structure import SchemaChange, compare_structure
from beltpipe.audit.values import ValueDiff, compare_values
from beltpipe.audit.zones import ZoneChange, compare_zones
from beltpipe.views.contents import CONSTANTS, Contents
from beltpipe.views.decisions import DecisionRow, list_decisions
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
    records: dict[str, list[Revision]]
    parts: list[PartChange]
    decisions: list[DecisionRow]  # those that only the new bundle has
    impact: Impact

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
        if moved := self._list_moves():
            return "minor", ", ".join(moved)
        if answers := sum(method.results_changed for method in self.impact.methods):
            return "minor", f"the results of {counted(answers, 'design')} changed"
        return "patch", "only descriptions or provenance changed, and no answer does"

    def _list_moves(self) -> list[str]:
        """Count all that can move an answer."""
        moved = [change for change in self.curves if change.has_moved]
        counts = {
            (noun, kind): sum(change.kind == kind for change in changes)
            for noun, changes in (("value", self.values.changes), ("curve", moved))
            for kind in ("changed", "added", "removed")
        } | {
            ("grade", "changed"): len(self.values.grades) + len(self.curves) - len(moved),
            ("suspect flag", "changed"): len(self.values.suspects),
            ("zone", "changed"): len(self.zones),
            ("limit", "changed"): len(self.records["limits"]),
            ("procedure", "changed"): len({own.name.partition(" ")[0] for own in self.records["procedures"]}),
            ("change", "of structure"): sum(item.bump == "minor" for item in self.structure),
        }
        return [f"{counted(count, noun)} {how}" for (noun, how), count in counts.items() if count]

    def as_json(self) -> dict[str, Any]:
        lists: dict[str, list[Any]] = {
            "changes": self.values.changes,
            "parts": self.parts,
            "zones": self.zones,
            "decisions": self.decisions,
            "impact": self.impact.flips,
            "methods": self.impact.methods,
            "structure": self.structure,
            "grades": self.values.grades,
            "suspects": self.values.suspects,
            "labels": self.values.labels,
            **self.records,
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
    zones, records = compare_zones(before, after), compare_records(before, after)
    changed = {own.key["name"] if own.resource == CONSTANTS else own.resource for own in values.changes}
    changed |= {own.resource for own in curves} | {own.resource for own in zones}
    changed |= {own.name.partition(" ")[0] for own in records["procedures"]}
    parts = compare_parts(before, after, before.list_changed_tables(after))
    known = set(list_decisions(before))
    decisions = [decision for decision in list_decisions(after) if decision not in known]
    impact = assess_impact(old, new, changed) if old.digest != new.digest else Impact()
    structure = compare_structure(before, after)
    return Diff(before, after, structure, values, curves, zones, records, parts, decisions, impact)
