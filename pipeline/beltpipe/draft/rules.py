"""Rules that a drafted table's values obey, for a person to take or leave."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise

from beltpipe.draft.column_types import Settings
from beltpipe.draft.tables import DraftedTable
from beltpipe.specs.extracted import RangeKey
from beltpipe.stages.extract.records import Record, values_of

# Fewer steps than this are in order by chance too often.
_MIN_STEPS = 4
_MAX_RULES_A_TABLE = 4
# Two columns are in proportion if their ratio varies by less than this share, as rounding makes it.
_MAX_SPREAD = 0.02


def propose_rules(name: str, draft: DraftedTable) -> list[Settings]:
    """Find the monotonic trends and constant ratios among the columns of a drafted table."""
    columns = draft.proposal.columns
    if any(column.settings.get("counter") for column in columns):
        return []
    key = [column.name for column in columns if column.settings.get("key")]
    numeric = [column for column in columns if column.settings.get("type", "number") in ("number", "integer")]
    values = [column for column in numeric if column.name not in key]
    values.sort(key=lambda column: not column.settings.get("body"))
    rules = [*_propose_ratios([column.name for column in numeric], key, draft.records)]
    for column in values:
        if not column.settings.get("across") and not any(rule["column"] == column.name for rule in rules):
            rules += filter(None, (_propose_trend(column.name, along, key, draft.records) for along in key))
    return [{"table": name} | rule for rule in rules[:_MAX_RULES_A_TABLE]]


def _number(record: Record, name: str) -> float | None:
    value = record[name].value
    value = value.low if isinstance(value, RangeKey) else value
    return value if isinstance(value, int | float) and math.isfinite(value) else None


def _propose_trend(column: str, along: str, key: list[str], records: list[Record]) -> Settings | None:
    groups: dict[object, list[tuple[float, float]]] = {}
    for record in records:
        x, y = _number(record, along), _number(record, column)
        if x is not None and y is not None:
            groups.setdefault(values_of(record, [name for name in key if name != along]), []).append((x, y))
    steps = [after[1] - before[1] for points in groups.values() for before, after in pairwise(sorted(points))]
    moves = [step > 0 for step in steps if step]
    if len(moves) < max(_MIN_STEPS, len(steps) / 2) or len(set(moves)) > 1:
        return None
    verb = "rise" if moves[0] else "fall"
    ordered = f"min_{along}" if any(isinstance(own[along].value, RangeKey) for own in records) else along
    return {"column": column, "says": f"{column} must {verb} with {along}", f"{verb}s_with": ordered}


def _propose_ratios(names: list[str], key: list[str], records: list[Record]) -> Iterator[Settings]:
    told = set(key)
    for divisor, column in combinations(names, 2):
        pairs = {(_number(record, column), _number(record, divisor)) for record in records}
        known = [(a, b) for a, b in pairs if a is not None and b is not None]
        if column in told or len({b for _, b in known}) <= _MIN_STEPS or not all(a > 0 < b for a, b in known):
            continue
        low, high = min(a / b for a, b in known), max(a / b for a, b in known)
        if high < low * (1 + _MAX_SPREAD):
            told.add(column)
            span = f"{low * (1 - _MAX_SPREAD / 4):.4g} AND {high * (1 + _MAX_SPREAD / 4):.4g}"
            yield {
                "column": column,
                "says": f"{column} must be in proportion to {divisor}",
                "holds": f'1.0 * "{column}" / "{divisor}" BETWEEN {span}',
            }
