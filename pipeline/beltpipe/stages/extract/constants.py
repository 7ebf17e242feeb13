"""Looking for the constants of the spec in an edition's prose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import copysign
from typing import Any, Self

from beltdata.errors import InputError
from beltpipe.failures import Doubt, Failure
from beltpipe.folders import cell_text
from beltpipe.paths import Edition
from beltpipe.specs.constants import ConstantSpec
from beltpipe.specs.edition import EditionSpec
from beltpipe.specs.extracted import Constant
from beltpipe.specs.settled import Settled, how_to_settle
from beltpipe.stages.extract.doubts import settled_record
from beltpipe.stages.extract.numbers import UnreadableError, read_number
from beltpipe.stages.extract.prose import Prose, Sighting


@dataclass
class ConstantReader:
    edition: Edition
    hints: EditionSpec
    prose: Prose
    decisions: Settled
    sha256: str
    values: dict[str, Constant] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    settled: list[dict[str, Any]] = field(default_factory=list)

    def read(self) -> Self:
        for name, spec in self.prose.specs.items():
            value = known = self._known(name, spec)
            if name in self.hints.constants:
                value = _judged(
                    known, [Sighting(self.hints.constants[name], "read by the data engineer")], name
                )
            elif not (self.hints.constants_recorded_here or spec.grade in ("assumed", "derived")):
                value = _judged(known, self._checked(name, spec), name)
            if value.status == "changed":
                self.remarks.append(
                    f"constant {name} changed from {cell_text(known.value)} to {cell_text(value.value)}"
                )
            elif value.note != known.note:
                self.remarks.append(f"constant {name}: {value.note}")
            self.values[name] = value
        self.remarks += _tally(self.values)
        return self

    def _known(self, name: str, spec: ConstantSpec) -> Constant:
        described = spec.model_dump(include={"unit", "section", "description", "grade", "suspect", "note"})
        value = self.hints.earlier_constants.get(name, spec).value
        return Constant(
            self.edition.resource(name), value, edition=self.edition.label, status="stated", **described
        )

    def _checked(self, name: str, spec: ConstantSpec) -> list[Sighting]:
        """The sightings as a person has settled them. One in doubt fails, unless a sure one agrees."""
        sure, doubted = [], []
        for sighting in self.prose.sightings(spec):
            if (doubt := sighting.doubt) and (decision := self.decisions.find(self.sha256, doubt)):
                self.settled.append(settled_record(decision, doubt.seen, self.edition.resource(name)))
                sure.append(
                    sighting if decision.corrected is None else self._corrected(sighting, decision.corrected)
                )
            elif doubt and doubt.seen:
                doubted.append((sighting.value, doubt))
            else:
                sure.append(sighting)
        values = {sighting.value for sighting in sure}
        self.failures += [self._failure(name, doubt) for value, doubt in doubted if value not in values]
        return sure

    def _corrected(self, sighting: Sighting, text: str) -> Sighting:
        try:
            size = read_number(text, "", self.prose.decimal_mark)
        except UnreadableError:
            raise InputError(
                f"{self.edition.settled}: corrected = {text!r} is no number. Give the number alone."
            ) from None
        return replace(sighting, value=copysign(size, sighting.value), printed=text)

    def _failure(self, name: str, doubt: Doubt) -> Failure:
        edition = self.edition
        cause = f'was read as "{doubt.read}". {" ".join(doubt.seen)}'
        return Failure(
            "constant in doubt",
            f"{edition}, page {doubt.page}: {name} {cause} {how_to_settle(edition, self.sha256, doubt)}",
            edition.catalogue,
            edition.resource(name),
            edition=edition.label,
            page=doubt.page,
            bbox=doubt.bbox,
            printed=doubt.read,
            doubt=doubt,
        )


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
