"""Units: the one that a name ends in, and conversion between units as people write them."""

import re
from functools import lru_cache
from itertools import product
from math import pi
from typing import NamedTuple

from beltdata.errors import InputError

_ENDINGS = {
    "deg": "°", "pct": "%", "c": "°C", "hz": "Hz", "rpm": "rpm", "mm": "mm", "m": "m", "kg": "kg", "n": "N",
    "nm": "N·m", "kw": "kW", "m_per_s": "m/s", "m_per_s2": "m/s²", "n_per_mm": "N/mm", "n_per_cm": "N/cm",
    "n_per_mm2": "N/mm²", "n_per_m": "N/m", "kg_per_m": "kg/m", "kg_per_m2": "kg/m²", "g_per_m": "g/m",
    "mm_per_m": "mm/m", "mm_per_m_per_k": "mm/(m·K)", "m3_per_h": "m³/h", "t_per_h": "t/h",
    "t_per_m3": "t/m³", "per_day": "h/day", "per_mille": "mm/m", "hp": "hp", "in": "in", "ft": "ft",
    "lb": "lb", "lbf": "lbf", "lbf_in": "lbf·in", "lbf_ft": "lbf·ft", "lbf_per_in": "lbf/in",
    "ft_per_min": "ft/min", "m_per_min": "m/min", "kn": "kN", "cm": "cm",
}  # fmt: skip


def unit_of(name: str) -> str:
    """A name ends in its unit, so a unit is never declared twice."""
    return _ENDINGS.get(_ending(name), "")


def stem_of(name: str) -> str:
    """The name without its unit."""
    return name.removesuffix(f"_{_ending(name)}")


def _ending(name: str) -> str:
    words = name.split("_")
    endings = ("_".join(words[start:]) for start in range(1, len(words)) if words[start - 1] != "per")
    return next((ending for ending in endings if ending in _ENDINGS), "")


class _Measure(NamedTuple):
    """`powers` are those of length, mass, time, angle and temperature."""

    size: float
    powers: tuple[int, ...]

    def times(self, other: "_Measure", power: int) -> "_Measure":
        powers = tuple(own + power * theirs for own, theirs in zip(self.powers, other.powers, strict=True))
        return _Measure(self.size * other.size**power, powers)


# All exact by definition (NIST Special Publication 811, appendix B).
_INCH, _FOOT, _POUND, _GRAVITY = 0.0254, 0.3048, 0.45359237, 9.80665
_LBF = _POUND * _GRAVITY
_ONE = _Measure(1, (0, 0, 0, 0, 0))
# Turning is an angle in a time, so that the 50 Hz of the mains is never taken for a shaft's speed.
_KINDS: dict[str, tuple[tuple[int, ...], dict[str, float]]] = {
    "a ratio": (_ONE.powers, {"% pct percent": 0.01, "‰": 0.001}),
    "a length": ((1, 0, 0, 0, 0), {
        "m metre meter": 1, "mm millimetre millimeter": 1e-3, "cm centimetre centimeter": 0.01, "dm": 0.1,
        "km": 1e3, "μm um": 1e-6, 'in inch inches pollici "': _INCH, "ft foot feet '": _FOOT,
        "yd yard": 3 * _FOOT,
    }),
    "a mass": ((0, 1, 0, 0, 0), {
        "kg kgs kilogram": 1, "g gram": 1e-3, "t tonne": 1e3, "lb lbs lbm pound": _POUND, "oz": _POUND / 16,
    }),
    "a time": ((0, 0, 1, 0, 0), {"s sec second": 1, "min minute": 60, "h hr hrs hour": 3600}),
    "an angle": ((0, 0, 0, 1, 0), {"° deg degree": 1, "rad radian": 180 / pi, "rev": 360}),
    "a temperature": ((0, 0, 0, 0, 1), {"k °c": 1, "°f": 5 / 9}),
    "a force": ((1, 1, -2, 0, 0), {
        "n newton": 1, "dan": 10, "kn": 1e3, "kgf kp": _GRAVITY, "lbf lb lbs pound": _LBF, "ozf": _LBF / 16,
    }),
    "a power": ((2, 1, -3, 0, 0), {
        "w watt": 1, "kw kilowatt": 1e3, "MW": 1e6, "hp bhp horsepower": 550 * _FOOT * _LBF,
        "ps cv": 75 * _GRAVITY,
    }),
    "a torque": ((2, 1, -2, 0, 0), {
        "nm": 1, "ncm": 0.01, "nmm": 1e-3, "danm": 10, "knm": 1e3, "kgfm kpm": _GRAVITY,
        "ftlb ftlbf lbft lbfft": _FOOT * _LBF, "inlb inlbf lbin lbfin": _INCH * _LBF,
    }),
    "a speed": ((1, 0, -1, 0, 0), {"fpm": _FOOT / 60, "fps": _FOOT, "mph": 5280 * _FOOT / 3600}),
    "an acceleration": ((1, 0, -2, 0, 0), {"g": _GRAVITY}),
    "a speed of rotation": ((0, 0, -1, 1, 0), {"rpm": 6, "rps": 360}),
    "a frequency": ((0, 0, -1, 0, 0), {"hz": 1}),
    "a stress": ((-1, 1, -2, 0, 0), {
        "pa": 1, "kpa": 1e3, "mpa": 1e6, "psi psid psig": _LBF / _INCH**2, "bar": 1e5, "mbar": 100,
        "mwg": 1e3 * _GRAVITY, "inwg": 1e3 * _GRAVITY * _INCH, "ftwg": 1e3 * _GRAVITY * _FOOT,  # water gauge
    }),
    "a force per width": ((0, 1, -2, 0, 0), {"piw pli": _LBF / _INCH}),
    "a volume": ((3, 0, 0, 0, 0), {"l litre liter": 1e-3}),
    "a flow": ((3, 0, -1, 0, 0), {"lpm": 1e-3 / 60, "gpm": 231 * _INCH**3 / 60, "cfm": _FOOT**3 / 60}),
    "a mass per length": ((-1, 1, 0, 0, 0), {}),
    "a mass per area": ((-2, 1, 0, 0, 0), {}),
    "a density": ((-3, 1, 0, 0, 0), {}),
}  # fmt: skip
# A symbol may have two meanings, as lb has. The dimension that is wanted picks one.
_SYMBOLS: dict[str, list[_Measure]] = {}
for _powers, _sizes in _KINDS.values():
    for _spellings, _size in _sizes.items():
        for _symbol in _spellings.split():
            _SYMBOLS.setdefault(_symbol, []).append(_Measure(_size, _powers))

_SIGNS = str.maketrans("²³¹⁻−º˚″”′’·⋅×*", "231--°°\"\"''    ", "^")
_RESPELLINGS = (
    (r"\s+per\s+", "/"),
    (r"^(?:(?:1|r|u|tr|giri)? ?/ ?min|min ?-1|r\.p\.m\.?)$", "rpm"),
    (r"^(?:°|deg(?:rees?)?)? ?(c|f)(?:elsius|ahrenheit)?$", r"°\1"),
    (r"^(h|hrs?|hours?) ?/ ?d(?:ay)?$", "h"),
    (r"^c ?°$", "°c"),
    (r"''", '"'),
    (r"(?<=[a-z])[-.](?!\d)", " "),
)
_FACTOR = re.compile(r"([^\d\s/()-]+)(-?[1-4])?")
_MAX_FACTORS = 5
_ZERO_CELSIUS = {"°c": 0.0, "°f": 32.0, "k": 273.15}


def _normalise(unit: str) -> str:
    # Letter case counts only where it tells megawatts from milliwatts.
    text = unit.strip().translate(_SIGNS).replace("℃", "°C").replace("℉", "°F")
    text = text if text == "MW" else text.casefold()
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def _parse_unit(unit: str) -> list[_Measure]:
    """The sizes and dimensions that a unit may mean; none if it is unknown. All after a slash divides."""
    factors = []
    for place, part in enumerate(_normalise(unit).split("/")):
        words = re.findall(r"[^\s()]+", part)
        if place and not words:
            return []
        for word in words[words[:1] == ["1"] :]:
            found = _FACTOR.fullmatch(word)
            symbol = found[1] if found else ""
            known = _SYMBOLS.get(symbol) or (len(symbol) > 4 and _SYMBOLS.get(symbol.removesuffix("s")))
            if not found or not known:
                return []
            factors.append([(each, int(found[2] or 1) * (-1 if place else 1)) for each in known])
    if len(factors) > _MAX_FACTORS or (unit.strip() and not factors):
        return []
    meanings = []
    for choice in product(*factors):
        measure = _ONE
        for each, power in choice:
            measure = measure.times(each, power)
        meanings.append(measure)
    return meanings


def is_unit(text: str) -> bool:
    return bool(text.strip() and _parse_unit(text))


def same_unit(unit: str, other: str) -> bool:
    """Whether two spellings mean one unit, as `deg` and `°` do. One that is not stated agrees with any."""
    try:
        return not (unit and other) or (convert(0, unit, other), convert(1, unit, other)) == (0, 1)
    except InputError:
        return False


def kind_of(unit: str) -> str:
    """What it measures, such as `a force`. Empty if the unit is unknown, or its dimension has no name."""
    meanings = _parse_unit(unit) if unit.strip() else []
    return next(
        (kind for kind, (powers, _) in _KINDS.items() if meanings and meanings[0].powers == powers), ""
    )


def ending_for(unit: str) -> str:
    """What a name in this unit ends in, however the unit is spelt. Empty if no ending stands for it."""
    meaning = [] if _normalise(unit) == "k" else _parse_unit(unit)[:1]  # a kelvin only has the size of a °C
    endings = (ending for ending in _ENDINGS if meaning and not ending.startswith("per_"))
    return next((ending for ending in endings if _parse_unit(_ENDINGS[ending])[:1] == meaning), "")


def convert(value: float, unit: str, wanted: str) -> float:
    """`value`, which is in `unit`, in `wanted`. Refuses a unit that is unknown or of another dimension."""
    zero, factor, wanted_zero = _conversion(unit, wanted)
    if (zero, factor) == (wanted_zero, 1):
        return value
    return float(f"{(value - zero) * factor + wanted_zero:.14g}")  # so that 12 in is 304.8 mm exactly


@lru_cache(maxsize=256)
def _conversion(unit: str, wanted: str) -> tuple[float, float, float]:
    spelt, wanted_spelt = _normalise(unit), _normalise(wanted)
    if spelt == wanted_spelt:
        return 0, 1, 0
    given, targets = _parse_unit(unit), _parse_unit(wanted)
    cure = f"Give it in {wanted}" if wanted else "Give a plain number"
    if not given or not targets:
        raise InputError(f"the unit {unit[:20]!r} is not known{'' if targets else ' here'}. {cure}.")
    if wanted_spelt == "k" and spelt in _ZERO_CELSIUS:
        raise InputError(f"{unit} may be a temperature or a difference of two. {cure}.")
    for target, measure in product(targets, given):
        if measure.powers == target.powers:
            is_scale = spelt in _ZERO_CELSIUS and wanted_spelt in _ZERO_CELSIUS
            zero, wanted_zero = (_ZERO_CELSIUS[each] if is_scale else 0 for each in (spelt, wanted_spelt))
            return zero, measure.size / target.size, wanted_zero
    contrast = f", not {needed}" if (needed := kind_of(wanted)) else ""
    raise InputError(f"the unit {unit[:20]} measures {kind_of(unit) or 'something else'}{contrast}. {cure}.")
