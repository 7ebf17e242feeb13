"""A curve, or a family of them, that refuses to leave its domain."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import namedtuple

from beltdata.errors import ConsultError, InputError, MissingDataError, NoValueError, OutOfRangeError
from beltdata.reader.grades import Grade
from beltdata.reader.spline import Blend, Member
from beltdata.text.spelling import show, squeeze, suggest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Any, overload

    from numpy import float64
    from numpy.typing import NDArray

MAX_REMEMBERED = 1024
# An array is worked through in pieces that stay in the processor's cache.
CHUNK_POINTS = 32_768


class Reading(namedtuple("Reading", "value low high grade suspect note", defaults=(False, ""))):
    """A curve's value, with the edges of its error band."""

    __slots__ = ()
    value: float
    low: float
    high: float
    grade: Grade
    suspect: bool
    note: str


class Curve:
    """Call it as `curve(x, parameter=value)`. `document` is its JSON in the bundle."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self.document = document
        self.name, self.title, self.section = (str(document[key]) for key in ("name", "title", "section"))
        self.x_name, self.x_unit = str(document["x"]["name"]), str(document["x"].get("unit", ""))
        self.y_name, self.y_unit = str(document["y"]["name"]), str(document["y"].get("unit", ""))
        self.members = tuple(Member(member) for member in document["members"])
        # Each parameter's name, and how it is interpolated: none, linear or log.
        self.parameters = {str(each["name"]): each["interpolation"] for each in document["parameters"]}
        self._graded = next((name for name, how in self.parameters.items() if how != "none"), None)
        self._exact = [name for name in self.parameters if name != self._graded]
        self._families: dict[tuple[Any, ...], tuple[list[float], list[Member]]] = {}
        self._chosen: dict[tuple[Any, ...], Member | Blend] = {}
        # Most callers read one member many times over.
        self._latest: tuple[object, Any, Sequence[float], Sequence[Any]] = None, None, (), ()
        for member in self.members:
            if member.grade is not Grade.MISSING and member.parameters.keys() != self.parameters.keys():
                raise ValueError("a member's parameters are not the curve's")
            if self._graded in member.parameters:
                member.parameters[self._graded] += 0  # must be a number

    def __repr__(self) -> str:
        return f"<Curve {self.name}({', '.join([self.x_name, *self.parameters])}) -> {self.y_name}>"

    if TYPE_CHECKING:

        @overload
        def __call__(self, x: float, /, **parameters: float | str) -> float: ...
        @overload
        def __call__(self, x: NDArray[Any], /, **parameters: float | str) -> NDArray[float64]: ...
        @overload
        def __call__(self, x: Sequence[float], /, **parameters: float | str) -> list[float]: ...

    def __call__(self, x: Any, /, **parameters: float | str) -> Any:
        """The value at `x`. A NumPy array gives an array, and a list a list."""
        asked, line, edges, pieces = self._latest
        try:
            if parameters != asked:
                line = self._select_member(parameters)
            elif (type(x) is float or type(x) is int) and (piece := pieces[bisect_right(edges, x)]):
                at, a, b, c, d = piece  # `Member.value` written out: a call costs as much as the arithmetic
                x -= at
                return ((a * x + b) * x + c) * x + d
        except ValueError:  # a parameter is an array, which has no single truth, or is refused
            line = self._select_member(parameters)
        if (type(x) is float or type(x) is int) and line.start <= x <= line.end:
            return line.value(x)
        return self._evaluate_checked(x, line, parameters)

    def _evaluate_checked(self, x: Any, line: Member | Blend, parameters: Mapping[str, Any]) -> Any:
        if isinstance(x, list | tuple | range):
            return [line.value(self._check_in_domain(each, line, parameters)) for each in x]
        if getattr(x, "ndim", 0):
            return self._evaluate_array(x, line, parameters)
        return line.value(self._check_in_domain(x, line, parameters))

    def _select_member(self, parameters: dict[str, float | str]) -> Member | Blend:
        line = self._member(parameters)
        self._latest = parameters, line, line.edges, line.linear_pieces
        return line

    def read(self, x: float, /, **parameters: float | str) -> Reading:
        """The value at `x`, with its band and grade."""
        return self.reading(x, parameters)

    def reading(self, x: float, parameters: Mapping[str, float | str]) -> Reading:
        """The value at `x` with its band and grade, for parameters that are in a mapping."""
        line = self._member(parameters)
        if type(x) is not float or not line.start <= x <= line.end:
            x = self._check_in_domain(x, line, parameters)
        return tuple.__new__(Reading, (*line.banded(x), line.grade, line.suspect, line.note))

    def domain(self, **parameters: float | str) -> tuple[float, float]:
        line = self.member(**parameters)
        return line.start, line.end

    def member(self, **parameters: float | str) -> Member | Blend:
        """The member with these parameters, or the blend of the two beside them."""
        return self._member(parameters)

    def _member(self, parameters: Mapping[str, float | str]) -> Member | Blend:
        key = (*parameters.items(),)
        try:
            line = self._chosen.get(key)
        except TypeError:
            raise InputError(f"{self.name}: give each parameter as one number or name.") from None
        if line is None:
            line = self._choose(parameters)
            if type(line) is Member and len(self._chosen) < MAX_REMEMBERED:  # a blend is seldom asked twice
                self._chosen[key] = line
        return line

    def _choose(self, parameters: Mapping[str, Any]) -> Member | Blend:
        if parameters.keys() != self.parameters.keys():
            raise self._parameter_error(parameters)
        exact = (*map(parameters.__getitem__, self._exact),)
        levels, family = self._families.get(exact) or self._families.setdefault(
            exact, self._find_family(parameters)
        )
        if (graded := self._graded) is None:
            return self._require_present(family[0])
        if type(at := parameters[graded]) is not float or at != at:
            at = require_number(self.name, graded, at)
        if not levels[0] <= at <= levels[-1]:
            raise self._range_error(graded, at, levels[0], levels[-1], {})
        upper = bisect_left(levels, at)
        if levels[upper] == at:
            return self._require_present(family[upper])
        below, above = self._require_present(family[upper - 1]), self._require_present(family[upper])
        return Blend(below, above, graded, at, self.parameters[graded] == "log")

    def _find_family(self, parameters: Mapping[str, Any]) -> tuple[list[float], list[Member]]:
        """The members that match the exact parameters, and their values of the interpolated one."""
        family = list(self.members)
        for name in self._exact:
            wanted = squeeze(show(parameters[name]))
            matching = [m for m in family if squeeze(show(m.parameters.get(name, wanted))) == wanted]
            if not matching:
                known = suggest(parameters[name], (member.parameters[name] for member in family))
                raise NoValueError(f"{self.name} has no curve for {name} = {show(parameters[name])}. {known}")
            family = matching
        whole = [member for member in family if len(member.parameters) == len(self.parameters)]
        if not whole:
            raise self._missing_error(family)
        if (graded := self._graded) is None:
            return [], whole
        whole.sort(key=lambda member: member.parameters[graded])
        return [member.parameters[graded] for member in whole], whole

    def _require_present(self, member: Member) -> Member:
        if member.is_missing:
            raise self._missing_error([member])
        return member

    def _check_in_domain(self, x: Any, line: Member | Blend, parameters: Mapping[str, Any]) -> float:
        number = require_number(self.name, self.x_name, x)
        if line.start <= number <= line.end:
            return number
        error = self._range_error(self.x_name, number, line.start, line.end, parameters)
        raise (
            ConsultError(f"{error} Consult the maker.") if line.consult_above and number > line.end else error
        )

    def _evaluate_array(
        self, x: Any, line: Member | Blend, parameters: Mapping[str, Any]
    ) -> NDArray[float64]:
        import numpy as np

        try:
            array = np.asarray(x, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"{self.name}: {self.x_name} must hold numbers only.") from None
        flat, values = array.ravel(), np.empty(array.size)
        for extreme in (flat.min(), flat.max()) if flat.size else ():
            self._check_in_domain(extreme, line, parameters)
        for start in range(0, flat.size, CHUNK_POINTS):
            values[start : start + CHUNK_POINTS] = line.values(flat[start : start + CHUNK_POINTS])
        return values.reshape(array.shape)

    def _parameter_error(self, parameters: Mapping[str, Any]) -> InputError:
        if all(member.grade is Grade.MISSING for member in self.members):
            return self._missing_error(self.members)
        for name in parameters.keys() - self.parameters.keys():
            return InputError(f"{self.name} has no parameter {name}. {suggest(name, self.parameters)}")
        name = next(name for name in self.parameters if name not in parameters)
        known = (member.parameters[name] for member in self.members if name in member.parameters)
        return InputError(f"{self.name} needs {name}. {suggest(None, known)}")

    def _missing_error(self, members: Sequence[Member]) -> MissingDataError:
        notes = dict.fromkeys(
            [*(member.note for member in members), self.document.get("how_to_supply") or ""]
        )
        return MissingDataError(f"{self.name} is missing from this bundle. {' '.join(filter(None, notes))}")

    def _range_error(
        self, name: str, value: float, start: float, end: float, parameters: Mapping[str, Any]
    ) -> OutOfRangeError:
        where = "".join(f", {parameter} {show(given)}" for parameter, given in parameters.items())
        return OutOfRangeError(
            f"{self.name}{where}: {name} = {value:.8g} is outside the curve's range, {start:g} to {end:g}, "
            "and is not extrapolated."
        )


def require_number(resource: str, name: str, value: Any) -> float:
    """The argument `name` of a curve or chart as a float. Text, a flag and NaN are refused."""
    try:
        if not isinstance(value, bool | str) and (number := float(value)) == number:
            return number
    except (OverflowError, TypeError, ValueError):
        pass
    raise InputError(f"{resource}: {name} must be a number, not {value!r}.", field=name)
