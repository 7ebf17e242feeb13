"""Rows and whole tables that are printed more than once. Those that agree are one."""

from collections.abc import Sequence
from typing import NamedTuple

from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.records import Record, values_of
from beltpipe.stages.extract.rows.gather import ReadPart


class Rivals(NamedTuple):
    """Two printed tables that share most of their keys, but not all their values."""

    earlier: ReadPart
    later: ReadPart
    differing: list[tuple[Record, Record]]


def set_reprints_aside(parts: Sequence[ReadPart], spec: TableSpec) -> list[Rivals]:
    """Set aside each part that adds nothing or yields to a chosen one. Returns those that disagree."""
    key = [name for name in spec.key if not spec.columns[name].counter]
    compared = _compared_columns(spec)
    kept: list[tuple[ReadPart, dict[object, list[Record]]]] = []
    rivals = []
    for part in sorted((part for part in parts if part.state == "used"), key=lambda part: not part.is_chosen):
        own: dict[object, list[Record]] = {}
        for record in (record for record in part.records if None not in values_of(record, key)):
            own.setdefault(values_of(record, key), []).append(record)
        for other, theirs in kept:
            shared = [values for values in own if values in theirs]
            differing = [
                (first, second)
                for values in shared
                for first, second in zip(theirs[values], own[values], strict=False)
                if values_of(first, compared) != values_of(second, compared)
            ]
            if (
                shared
                and not differing
                and sum(len(theirs[values]) for values in shared) == len(part.records)
            ):
                part.state, part.why = "reprint", f"it agrees with {other.part.name}"
            elif differing and other.is_chosen and not part.is_chosen:
                part.state, part.why = "passed over", f"a hint in edition.toml chooses {other.part.name}"
            elif differing and 2 * len(shared) > max(len(own), len(theirs)):
                rivals.append(Rivals(other, part, differing))
            else:
                continue
            break
        else:
            kept.append((part, own))
    return rivals


def _compared_columns(spec: TableSpec) -> list[str]:
    return [name for name, column in spec.columns.items() if column.type != "label"]


def merge_repeats(
    records: Sequence[Record], spec: TableSpec
) -> tuple[list[Record], list[tuple[Record, Record]]]:
    """Keep one of the rows that agree in key and values. Also returns the pairs that agree in key alone."""
    compared = _compared_columns(spec)
    merged = {name for name, column in spec.columns.items() if column.merged and column.type != "label"}
    kept: dict[object, Record] = {}
    clashes = []
    for record in records:
        first = kept.setdefault(values_of(record, spec.key), record)
        # Twins under one merged cell are rather a sign that the second has lost its own.
        is_twin = first is not record and any(
            first[name].spot is record[name].spot for name in merged & {*first} & {*record}
        )
        if is_twin or values_of(first, compared) != values_of(record, compared):
            clashes.append((first, record))
    return list(kept.values()), clashes
