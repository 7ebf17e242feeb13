"""How far a number can be trusted, and what a cell may hold instead of one."""

from enum import StrEnum


class Grade(StrEnum):
    """Strongest first."""

    PRINTED = "printed"
    CORRECTED = "corrected"
    DIGITISED = "digitised"
    DERIVED = "derived"
    ASSUMED = "assumed"
    MISSING = "missing"


class State(StrEnum):
    CONSULT = "consult"
    NOT_RECOMMENDED = "not_recommended"
    NOT_AVAILABLE = "not_available"
    MISSING = "missing"


WEAKNESS = {grade: rank for rank, grade in enumerate(Grade)}


def weakest(*grades: Grade) -> Grade:
    return max(grades, key=WEAKNESS.__getitem__, default=Grade.PRINTED)
