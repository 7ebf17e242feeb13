"""A three-way merge of TOML data, record by record, with which one tab undoes its action among another's."""

from typing import Any

# Lists whose entries stand each for itself, with the keys that say what an entry is about.
_RECORD_LISTS = {
    "settled": ("kind", "page", "bbox"),
    "errata": ("id",),
    "parts": ("page", "bbox"),
    "lines": ("at", "follow"),
    "areas": ("at",),
    "ignore": (),
    "dropped": (),
}
# A hint's other keys mean nothing without these.
_CONTEXT_KEYS = ("document", "page")
_WHOLE_VALUES = ("horizontal", "vertical", "columns")


class MergeError(Exception):
    """Both sides have changed the same thing."""


def merge_three_way(start: Any, end: Any, now: Any, key: str = "") -> Any:
    """Return `now` with the change from `start` to `end` made in it. None stands for an absent value."""
    if now == start or start == end:
        return end if now == start else now
    if key in _RECORD_LISTS:
        return _merge_records(start or [], end or [], now or [], _RECORD_LISTS[key]) or None
    if key in _WHOLE_VALUES or not all(isinstance(each, dict | None) for each in (start, end, now)):
        raise MergeError
    start, end, now = start or {}, end or {}, now or {}
    if len({each["page"] for each in (start, end, now) if "page" in each}) > 1:
        raise MergeError
    context = {name: value for name, value in (end | now).items() if name in _CONTEXT_KEYS}
    names = (name for name in now | start | end if name not in context)
    merged = {name: merge_three_way(start.get(name), end.get(name), now.get(name), name) for name in names}
    merged = {name: value for name, value in merged.items() if value not in (None, {})}
    return context | merged if merged or end else {}


def _merge_records(start: list[Any], end: list[Any], now: list[Any], identity: tuple[str, ...]) -> list[Any]:
    def subject(record: Any) -> Any:
        is_known = isinstance(record, dict) and any(name in record for name in identity)
        return [record.get(name) for name in identity] if is_known else record

    removed, added = [each for each in start if each not in end], [each for each in end if each not in start]
    kept = [each for each in now if each not in removed]
    if any(each not in now for each in removed) or any(subject(each) in map(subject, kept) for each in added):
        raise MergeError
    return kept + added
