"""A name ends in its unit, so a unit is never declared twice."""

_UNITS = {
    "deg": "°", "pct": "%", "c": "°C", "hz": "Hz", "rpm": "rpm", "mm": "mm", "m": "m", "kg": "kg", "n": "N",
    "nm": "N·m", "kw": "kW", "m_per_s": "m/s", "m_per_s2": "m/s²", "n_per_mm": "N/mm", "n_per_cm": "N/cm",
    "n_per_mm2": "N/mm²", "n_per_m": "N/m", "kg_per_m": "kg/m", "kg_per_m2": "kg/m²", "g_per_m": "g/m",
    "mm_per_m": "mm/m", "mm_per_m_per_k": "mm/(m·K)", "m3_per_h": "m³/h", "t_per_h": "t/h",
    "t_per_m3": "t/m³", "per_day": "h/day", "per_mille": "mm/m",
}  # fmt: skip


def unit_of(name: str) -> str:
    words = name.split("_")
    endings = ("_".join(words[start:]) for start in range(1, len(words)))
    return next((_UNITS[ending] for ending in endings if ending in _UNITS), "")
