"""The kinds of doubt that the table reader raises."""

from enum import StrEnum, auto


class TableDoubtKind(StrEnum):
    # Of a cell
    UNREAD_INK = auto()
    OVERPRINTED = auto()
    CROWDED = auto()
    # Of a table
    LEFT_OUT = auto()
    INK_BESIDE = auto()
    STRADDLES_RULE = auto()
    # Of a region that gave no table
    UNREAD_GRID = auto()
    EMPTY_GRID = auto()
    UNREAD_NUMBERS = auto()
