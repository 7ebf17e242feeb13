"""Apply the rules of `validation/rules/` to a table: SQL conditions on a row, or a monotonic order."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from beltdata.errors import InputError
from beltpipe.failures import Failure
from beltpipe.folders import cell_text
from beltpipe.specs.rules import RuleSpec
from beltpipe.stages.validate.findings import Checked, Findings
from beltpipe.stages.validate.tables import TableUnderTest

Row = Mapping[str, Any]
_PLACE, _GROUP = "_place", "_group"


def check_rule(
    rule: RuleSpec, table: TableUnderTest, other: TableUnderTest | None, file: Path, findings: Findings
) -> None:
    try:
        selected = _select_rows(rule, table, other)
        frame = _drop_uncheckable(rule, table, selected)
        frame = frame if rule.holds else _sort_within_groups(rule, table, frame)
        failures = list((_check_condition if rule.holds else _check_order)(rule, table, frame))
    except (pl.exceptions.PolarsError, KeyError, TypeError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f'{file}: the rule "{rule.says}" cannot be applied: {cause}. Correct it.') from None
    why = "no row has values for it"
    if selected.is_empty() and (rule.where or other):
        why = "its `where` matches no row" if rule.where else f"no row has a partner in {rule.join}"
    tried = len(frame)
    if tried and not rule.holds and frame[_GROUP].n_unique() == tried:
        tried, why = 0, f"no two rows differ in {rule.along} alone"
    findings.add(Checked(rule.column, "rule", table.name, rule.says, tried, len(failures)), failures, why)


def _find_broken_rows(condition: pl.Expr, frame: pl.DataFrame) -> list[int]:
    """Return the rows where `condition` is not true. One that cannot be worked out counts as broken."""
    verdicts = frame.with_columns(holds=condition)["holds"]
    if verdicts.dtype != pl.Boolean:
        raise TypeError("it is no condition that is true or false")
    return [at for at, holds in enumerate(verdicts.to_list()) if not holds]


def _list_columns_used(rule: RuleSpec) -> list[str]:
    named = pl.sql_expr(rule.holds).meta.root_names() if rule.holds else [str(rule.along)]
    return list(dict.fromkeys([rule.column, *named]))


def _select_rows(rule: RuleSpec, table: TableUnderTest, other: TableUnderTest | None) -> pl.DataFrame:
    frame = table.frame
    if other:
        on = [name for name in other.key if name in table.fields] if rule.on is None else rule.on
        theirs = other.frame.select(*on, pl.all().name.prefix("other_"))
        frame = frame.join(theirs, on=on or None, how="inner" if on else "cross", maintain_order="left_right")
    return frame.filter(pl.sql_expr(rule.where)) if rule.where else frame


def _drop_uncheckable(rule: RuleSpec, table: TableUnderTest, frame: pl.DataFrame) -> pl.DataFrame:
    """Drop the rows with a state, an empty cell, or a suspect cell, which is known to break the rules."""
    used = _list_columns_used(rule)
    if suspects := table.suspect_keys(set(used)):
        is_sound = [table.key_of(row) not in suspects for row in frame.to_dicts()]
        frame = frame.filter(pl.Series(is_sound, dtype=pl.Boolean))
    return frame.drop_nulls(used)


def _check_condition(rule: RuleSpec, table: TableUnderTest, frame: pl.DataFrame) -> Iterator[Failure]:
    for index in _find_broken_rows(pl.sql_expr(rule.holds), frame):
        row = frame.row(index, named=True)
        first, *rest = [
            f"{name.replace('other_', f'{rule.join} ')} {table.shown(row, name)}"
            for name in _list_columns_used(rule)
            if name == rule.column or name not in table.key
        ]
        beside = f" stands beside {' and '.join(rest)}" if rest else " is printed"
        yield table.failure(rule.says, row, rule.column, f"{first}{beside}, but {rule.says}.")


def _sort_within_groups(rule: RuleSpec, table: TableUnderTest, frame: pl.DataFrame) -> pl.DataFrame:
    along = str(rule.along)
    # A range is ordered by its lower end, and then is no part of the group.
    ranges = {column for name, column in table.resource["ranges"].items() if along == f"min_{name}"}
    by = [name for name in table.key if name not in {along, *ranges}] if rule.by is None else rule.by
    place = pl.col(along)
    if rule.order:
        place = place.replace_strict({name: rank for rank, name in enumerate(rule.order)}, default=None)
    group = pl.concat_str(pl.lit(""), *by, separator="|")
    placed = frame.with_columns(place.alias(_PLACE), group.alias(_GROUP))
    return placed.drop_nulls(_PLACE).sort(_GROUP, _PLACE)


def _check_order(rule: RuleSpec, table: TableUnderTest, frame: pl.DataFrame) -> Iterator[Failure]:
    along, sign = str(rule.along), 1 if rule.rises_with else -1
    value = pl.col(rule.column)
    gain = sign * (value - value.shift()) + value.abs() * rule.slack_pct / 100
    is_first = pl.col(_GROUP).ne_missing(pl.col(_GROUP).shift())
    broken = _find_broken_rows(is_first | (gain > 0 if rule.strict else gain >= 0), frame)
    rows = frame.to_dicts() if broken else []
    for index in broken:
        peers = [row for row in rows if row[_GROUP] == rows[index][_GROUP]]
        later = peers.index(rows[index])
        suspects = sorted((later, later - 1), key=lambda at: _score_outlier(peers, at, rule.column, sign))
        theirs, ours = (peers[at] for at in suspects)
        side = "below" if ours[rule.column] < theirs[rule.column] else "above"
        relation = "equals" if ours[rule.column] == theirs[rule.column] else f"lies {side}"
        problem = (
            f"{rule.column} {table.shown(ours, rule.column)} {relation} the {cell_text(theirs[rule.column])} "
            f"at {along} {cell_text(theirs[along])}, but {rule.says}."
        )
        yield table.failure(rule.says, ours, rule.column, problem)


def _score_outlier(rows: Sequence[Row], at: int, column: str, sign: int) -> tuple[bool, float]:
    """Rate a row as the misprint: whether order returns without it, then its distance from the trend."""
    rest = [*rows[:at], *rows[at + 1 :]]
    mends = not 0 < at < len(rest) or sign * (rest[at][column] - rest[at - 1][column]) >= 0
    if len(rest) < 2:
        return mends, 0
    start = min(max(at - 1, 0), len(rest) - 2)
    (x0, y0), (x1, y1) = ((row[_PLACE], row[column]) for row in rest[start : start + 2])
    expected = y0 + (y1 - y0) * (rows[at][_PLACE] - x0) / ((x1 - x0) or math.inf)
    return mends, abs(rows[at][column] - expected)
