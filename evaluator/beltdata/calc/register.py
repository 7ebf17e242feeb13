"""Checks a finished calculation against the plain conditions in its catalogue's register of limits."""

from collections.abc import Callable, Container, Mapping
from math import ceil, isclose
from typing import Any

from beltdata.calc.ledger import AT_LEAST, AT_MOST
from beltdata.calc.sheet import Worksheet
from beltdata.reader.limits import Limit, read_limits
from beltdata.text.units import unit_of

_ABOVE, _BELOW = "{0} is {1:.6g}{3}, above {2:.6g}{3}.", "{0} is {1:.6g}{3}, below {2:.6g}{3}."
_REACHES = "{0} is {1:.6g}{3}; the limit is reached at {2:.6g}{3}."
_MULTIPLE = "{0} is {1:.6g}{3}; it must be a multiple of {2:.6g}{3}."
# For each comparison: its test, the sentence of a check, and the sentence of a review.
_COMPARISONS: dict[str, tuple[Callable[[Any, Any], bool], str, str]] = {
    "at_most": (lambda value, bound: value <= bound or isclose(value, bound), AT_MOST, _ABOVE),
    "at_least": (lambda value, bound: value >= bound or isclose(value, bound), AT_LEAST, _BELOW),
    "below": (lambda value, bound: value < bound, _REACHES, _REACHES),
    "multiple_of": (lambda value, step: isclose(value, round(value / step) * step), _MULTIPLE, _MULTIPLE),
    "none_of": (lambda value, ruled_out: value not in ruled_out, "{0}.", "{0}."),
}


class Condition:
    """One entry's comparison. A bound that the bundle holds is looked up once, on the blank `sheet`."""

    def __init__(self, entry: Limit, comparison: str, sheet: Worksheet) -> None:
        self.entry, self.value_name = entry, entry.value
        self.check_name = (entry.checks or [entry.name])[0] if entry.outcome == "fail" else ""
        self.holds, check_text, review_text = _COMPARISONS[comparison]
        self.text = check_text if self.check_name else review_text
        self.what = entry.limit if entry.none_of else entry.what or entry.limit
        self.cure = f"{entry.cure.rstrip('.')} ({entry.section})."
        self.unit = unit if (unit := unit_of(entry.value)) in ("", "°") else f" {unit}"
        self.bound: Any = entry.none_of or None
        self.bound_name = "" if entry.none_of else getattr(entry, comparison)
        table, _, name = self.bound_name.removeprefix(sheet.prefix).rpartition(".")
        if table and sheet.prefix + table in sheet.bundle.table_names:
            with sheet.advisory():
                self.bound = sheet.take(name, table, sheet.row(name, table, entry.row), name)
        elif self.bound_name.startswith(sheet.prefix):
            self.bound = sheet.constant_if_any(name)
        # Most conditions are reviews of a greatest value, and leave no trace below it.
        self.ceiling = self.bound if entry.outcome == "review" and (entry.at_most or entry.below) else None
        self.used, self.is_lacking = sheet.used, self.bound is None and "." in self.bound_name


class Register:
    """The entries of one method in one bundle. `inputs` holds the names of the method's inputs."""

    def __init__(self, sheet: Worksheet, catalogue: str, method: str, inputs: Container[str]) -> None:
        entries, self.is_bundled = read_limits(sheet.bundle, catalogue)
        self.entries = {entry.name: entry for entry in entries if method in entry.methods}
        self._inputs, self._conditions = inputs, []
        for entry in self.entries.values():
            for comparison in (name for name in _COMPARISONS if getattr(entry, name)):
                condition = Condition(entry, comparison, sheet.trial())
                if condition.is_lacking and not entry.decides:
                    reason = f"This bundle lacks {condition.bound_name}."
                    self.entries[entry.name] = entry._replace(outcome="out_of_scope", reason=reason)
                else:
                    self._conditions.append(condition)
        # Which conditions apply depends on the values in `_scope`, and on which in `_optional` are present.
        self._optional = {each.value_name for each in self._conditions if each.value_name in inputs}
        self._scope = {name for each in self._conditions for name in each.entry.when}
        self._scope |= {each.entry.value for each in self._conditions if each.entry.none_of}

    def check(self, sheet: Worksheet, defaults: Mapping[str, Any]) -> None:
        """Add a check, or a matter for review, for each condition that applies to the design."""
        values = {**sheet.results, **defaults, **sheet.assumed, **sheet.given, **sheet.terms}
        key = self, tuple(map(values.get, self._scope)), tuple(map(values.__contains__, self._optional))
        conditions, used = sheet.found.get(key) or sheet.remember(key, self._select(values))
        sheet.used |= used
        for each in conditions:
            value = values.get(each.value_name)
            if value and each.ceiling and value < each.ceiling:
                continue
            if (bound := each.bound) is None:
                bound = values.get(each.bound_name)
            if value is None or bound is None:
                if value is not None or each.entry.needed:
                    self._refer_unchecked(sheet, each, bound)
            elif each.check_name:
                sheet.ok &= (ok := each.holds(value, bound))
                sentence = each.text, (each.what, value, bound, each.unit)
                sheet.checks.append((each.check_name, ok, sentence, each.cure))
            elif not each.holds(value, bound):
                sheet.flag(each.entry.name, each.text + " {4}", each.what, value, bound, each.unit, each.cure)

    def _select(self, values: Mapping[str, Any]) -> tuple[list[Condition], dict[str, Any]]:
        """The conditions that apply to every design with these choices, and the bundle's values in them."""
        conditions = [
            each
            for each in self._conditions
            if (entry := each.entry).applies_to(values)
            if entry.needed or entry.value in values or entry.value not in self._optional
            if each.check_name or not entry.none_of or values.get(entry.value) in (None, *entry.none_of)
        ]
        return conditions, {name: use for each in conditions for name, use in each.used.items()}

    def _refer_unchecked(self, sheet: Worksheet, condition: Condition, bound: Any) -> None:
        entry = condition.entry
        absent = condition.bound_name if bound is None else entry.value
        if condition.is_lacking:
            why = f"this bundle lacks {absent}, which later releases have"
        elif absent in self._inputs:
            is_least = bound is not None and entry.at_least
            why = f"give {absent}" + (f", {ceil(round(10 * bound, 6)) / 10:g} or more" if is_least else "")
        elif sheet.ok:
            why = f"{absent} could not be computed from these inputs and this bundle"
        else:
            return  # the failed check says why
        sheet.flag(entry.name, "{} is unchecked: {} ({}).", entry.what or "A limit", why, entry.section)
