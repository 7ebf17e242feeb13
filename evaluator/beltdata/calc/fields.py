"""The kinds of input that a method takes, and how each is checked."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeAlias

from beltdata.errors import InputError
from beltdata.reader.bundle import BundleReader
from beltdata.text.quantities import number_part, parse_quantity
from beltdata.text.spelling import show, squeeze, suggest
from beltdata.text.units import unit_of

Options: TypeAlias = Iterable[Any] | Callable[[BundleReader], Iterable[Any]]
# Which way a reading errs on the safe side.
Safer: TypeAlias = Literal["higher", "lower", "neither"]
REQUIRED: Any = object()
# Far beyond any machine, and near enough that no formula overflows.
SMALLEST, LARGEST = 1e-6, 1e9
_PLAIN = (str, int, float)
_YES = {"true", "yes", "y", "1", "on", "si", "sì", "vero", "ja", "wahr"}
_NO = {"false", "no", "n", "0", "off", "falso", "nein", "falsch"}


class InputField:
    """One input. `is_reading` marks one that takes the place of a table's or chart's value.

    Unless `unit` is given, it is the one that the input's name ends in.
    """

    safer: Safer | None = None
    # The values that its type allows, if that is a `Literal`.
    fixed_choices: tuple[Any, ...] = ()

    def __init__(
        self, description: str, default: Any = None, is_reading: bool = False, unit: str | None = None
    ) -> None:
        self.description, self.default, self.is_reading = description, default, is_reading
        self.name, self.unit, self._has_own_unit = "", unit or "", unit is not None

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.unit = name, self.unit if self._has_own_unit else unit_of(name)

    def parse(self, value: Any, bundle: BundleReader) -> Any:
        raise NotImplementedError

    def choices(self, bundle: BundleReader) -> list[Any]:
        return []


class Number(InputField):
    def __init__(
        self, description: str, default: Any = None, is_reading: bool = False, *,
        least: float = SMALLEST, most: float = LARGEST, whole: bool = False, unit: str | None = None,
    ) -> None:  # fmt: skip
        super().__init__(description, default, is_reading, unit)
        self.least, self.most, self.whole = least, most, whole

    def parse(self, value: Any, bundle: BundleReader) -> float:
        found = value if type(value) is float or type(value) is int else as_number(value, self.unit)
        if not self.least <= found <= self.most:
            raise InputError(f"{self._bound(found)}, not {show(found)[:20]} {self.unit}".rstrip() + ".")
        if 0 < abs(found) < SMALLEST:
            raise InputError(f"{found:g} is too small a number. Give 0, or at least {SMALLEST:g}.")
        if self.whole and found % 1:
            raise InputError(f"it must be a whole number, not {show(found)}.")
        return int(found) if self.whole else float(found)

    def _bound(self, found: float) -> str:
        if found > self.most:
            return f"it must be at most {self.most:g}"
        if found != found:
            return "it must be a number"
        is_positive = self.least == SMALLEST and found <= 0
        return "it must be above 0" if is_positive else f"it must be at least {self.least:g}"


def as_number(value: Any, unit: str = "") -> float:
    """In `unit`. Text may name another unit of the same dimension."""
    if isinstance(value, str):
        # A point is the decimal mark; a comma passes where it can be read only one way.
        return parse_quantity(value, unit, None if "," in value else ".")
    if type(value).__name__ not in ("bool", "bool_", "bytes"):
        try:
            return float(value)
        except (OverflowError, TypeError, ValueError):
            pass
    raise InputError(f"it must be a number, not {repr(value)[:40]}.")


def parse_argument(resource: str, name: str, text: str, unit: str) -> float:
    """The number in `text`, to look a table, curve or chart up by. An error names both."""
    try:
        return as_number(text, unit)
    except InputError as error:
        raise InputError(f"{resource}, {name}: {error}", field=name) from None


class Choice(InputField):
    def __init__(self, description: str, options: Options, default: Any, unit: str | None = None) -> None:
        super().__init__(description, default, unit=unit)
        self._options = options

    def choices(self, bundle: BundleReader) -> list[Any]:
        options = self._options or self.fixed_choices
        return list(dict.fromkeys(options(bundle) if callable(options) else options))

    def parse(self, value: Any, bundle: BundleReader) -> Any:
        known = bundle.memo.get(self)
        if known is None:
            options = self.choices(bundle)
            known = {squeeze(show(each)): each for each in options} | {each: each for each in options}
            bundle.memo[self] = known
        if type(value) in _PLAIN and value in known:
            return known[value]
        spelling = squeeze(show(value))
        for candidate in (spelling, spelling.rstrip("0").rstrip(".,")):
            if candidate in known and (candidate is spelling or "." in spelling or "," in spelling):
                return known[candidate]
        is_quantity = self.unit and isinstance(value, str) and number_part(value)
        if is_quantity and (converted := squeeze(show(as_number(value, self.unit)))) in known:
            return known[converted]
        raise InputError(f"{repr(value)[:40]} is not known. {suggest(value, known.values())}")


class Flag(InputField):
    def choices(self, bundle: BundleReader) -> list[Any]:
        return ["true", "false"]

    def parse(self, value: Any, bundle: BundleReader) -> bool:
        if type(value) is bool:
            return value
        word = show(value).strip().casefold()
        if word not in _YES and word not in _NO:
            raise InputError(f"it must be true or false, not {repr(value)[:40]}.")
        return word in _YES


class Parsed(InputField):
    """An input with a syntax of its own."""

    def __init__(self, description: str, parse: Callable[[Any, BundleReader], Any], default: Any) -> None:
        super().__init__(description, default)
        self._parse = parse

    def parse(self, value: Any, bundle: BundleReader) -> Any:
        return self._parse(value, bundle)


# These return Any, so that a form's annotation is what a type checker sees.


def number(description: str, *, default: Any = REQUIRED, **bounds: Any) -> Any:
    return Number(description, default, **bounds)


def optional(description: str, **bounds: Any) -> Any:
    return Number(description, **bounds)


def reading(description: str, safer: Safer | None = None, **bounds: Any) -> Any:
    """Without `safer`, no value of it makes a design less safe."""
    field = Number(description, is_reading=True, **bounds)
    field.safer = safer
    return field


def choice(description: str, options: Options = (), *, default: Any = REQUIRED) -> Any:
    """Without `options`, the choices are those of the input's `Literal` type."""
    return Choice(description, options, default)


def flag(description: str, default: bool | None = False) -> Any:
    return Flag(description, default)


def parsed(description: str, parse: Callable[[Any, BundleReader], Any], default: Any = None) -> Any:
    return Parsed(description, parse, default)


def listed(column: str, *tables: str) -> Options:
    """The values that these tables of the bundle can be looked up by."""
    return lambda bundle: (value for table in tables for value in bundle.table(table).choices(column))
