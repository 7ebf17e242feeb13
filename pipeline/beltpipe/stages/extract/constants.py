"""Looking for the constants of the spec in an edition's prose."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from math import copysign

from beltpipe.folders import cell_text
from beltpipe.paths import Edition
from beltpipe.specs.constants import ConstantSpec
from beltpipe.specs.edition import EditionSpec
from beltpipe.specs.extracted import Constant
from beltpipe.specs.phrases import Wordings, fold, phrase_pattern
from beltpipe.stages.extract.numbers import UnreadableError, to_number


@dataclass(frozen=True)
class Sighting:
    value: float
    page: int | None
    printed: str


@dataclass(frozen=True)
class Prose:
    pages: Sequence[tuple[int | None, str]]  # folded
    wordings: Wordings
    decimal_mark: str

    def sightings(self, spec: ConstantSpec) -> Iterator[Sighting]:
        for phrase in self.wordings.of([*spec.find, *spec.confirm]):
            pattern = phrase_pattern(phrase)
            for match in pattern.finditer(self._text):
                printed = match[pattern.groups]
                try:
                    # Folding drops signs, which in prose cannot be told from dashes.
                    size = to_number(printed, self.decimal_mark) if pattern.groups else spec.value
                except UnreadableError:
                    continue
                yield Sighting(
                    copysign(size, spec.value), self._page_at(match.start(pattern.groups)), printed
                )

    @cached_property
    def _text(self) -> str:
        return " ".join(text for _, text in self.pages)

    def _page_at(self, place: int) -> int | None:
        ends = list(accumulate(len(text) + 1 for _, text in self.pages))
        return self.pages[bisect_right(ends, place)][0]


def settle_constants(
    edition: Edition,
    specs: Mapping[str, ConstantSpec],
    hints: EditionSpec,
    prose: Prose,
    is_recorded_edition: bool,
) -> tuple[dict[str, Constant], list[str]]:
    """The constants of this edition, and remarks on those that it does not confirm.

    `is_recorded_edition` is true for the transcript whose prose the spec's values were recorded from.
    """
    constants, remarks = {}, []
    for name, spec in specs.items():
        earlier = hints.earlier_constants.get(name)
        known = Constant(
            name=edition.resource(name),
            value=earlier.value if earlier else spec.value,
            unit=spec.unit,
            section=spec.section,
            description=spec.description,
            grade=spec.grade,
            suspect=spec.suspect,
            note=spec.note,
            edition=edition.label,
            status="stated",
        )
        if name in hints.constants:
            sightings = [Sighting(hints.constants[name], None, "read by the data engineer")]
            constants[name] = _judged(known, sightings, name)
        elif is_recorded_edition or spec.grade in ("assumed", "derived"):
            constants[name] = known
        else:
            constants[name] = _judged(known, list(prose.sightings(spec)), name)
        if (settled := constants[name]).status == "changed":
            remarks.append(
                f"constant {name} changed from {cell_text(known.value)} to {cell_text(settled.value)}"
            )
        elif settled.note != known.note:
            remarks.append(f"constant {name}: {settled.note}")
    return constants, remarks + _tally(constants)


def _judged(known: Constant, sightings: Sequence[Sighting], name: str) -> Constant:
    if not sightings:
        return replace(known, status="unconfirmed")
    first = sightings[0]
    if any(sighting.value != first.value for sighting in sightings):
        places = dict.fromkeys(f"{s.printed} (page {s.page})" if s.page else s.printed for s in sightings)
        doubt = (
            f"This edition gives {' and '.join(places)}, so the earlier value is kept. "
            f"Settle it in edition.toml: [constants] {name} = VALUE."
        )
        return replace(known, status="unconfirmed", suspect=True, note=f"{known.note} {doubt}".strip())
    status = "confirmed" if cell_text(first.value) == cell_text(known.value) else "changed"
    return replace(known, value=first.value, status=status, page=first.page, printed=first.printed)


def _tally(constants: Mapping[str, Constant]) -> list[str]:
    names = {
        status: [name for name, constant in constants.items() if constant.status == status]
        for status in ("confirmed", "changed", "unconfirmed")
    }
    if not any(names.values()):
        return []
    tally = f"constants: {len(names['confirmed'])} confirmed, {len(names['changed'])} changed"
    if kept := names["unconfirmed"]:
        tally += f", {len(kept)} not found and kept as unconfirmed ({', '.join(kept)})"
    return [tally]


def folded(pages: Sequence[tuple[int | None, str]]) -> list[tuple[int | None, str]]:
    return [(page, fold(text)) for page, text in pages]
