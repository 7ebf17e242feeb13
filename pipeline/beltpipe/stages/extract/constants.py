"""Read each constant of `constants.toml` from an edition's prose, and compare it with its known value."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import copysign
from typing import Any, Self

from beltdata.errors import InputError
from beltpipe.failures import DoubtedReading, Failure
from beltpipe.folders import cell_text
from beltpipe.paths import Edition
from beltpipe.specs.constants import ConstantSpec
from beltpipe.specs.edition import EditionSpec
from beltpipe.specs.extracted import ExtractedConstant
from beltpipe.specs.settled import Settled, how_to_settle
from beltpipe.stages.extract.doubts import settled_record
from beltpipe.stages.extract.numbers import UnreadableError, read_number
from beltpipe.stages.extract.prose import Prose, Sighting


@dataclass
class ConstantReader:
    """Collects an edition's constants, with the remarks and failures that reading them gives."""

    edition: Edition
    hints: EditionSpec
    prose: Prose
    decisions: Settled
    sha256: str
    values: dict[str, ExtractedConstant] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    settled: list[dict[str, Any]] = field(default_factory=list)

    def read(self) -> Self:
        is_origin = self.hints.constants_recorded_here
        # A transcript of tables alone holds nothing to read a constant from.
        has_prose = not is_origin or self.prose.has_excerpts
        for name, spec in self.prose.specs.items():
            value = known = self._get_known(name, spec)
            if name in self.hints.constants:
                typed = Sighting(self.hints.constants[name], "read by the data engineer")
                value = _compare_with_print(known, [typed], name)
            elif has_prose and spec.grade not in ("assumed", "derived"):
                sightings = self._apply_decisions(name, spec)
                value = _compare_with_print(known, sightings, name)
                if is_origin and value.status != "confirmed":
                    self.failures.append(self._report_mismatch(name, known, sightings))
            if value.status == "changed":
                old, new = cell_text(known.value), cell_text(value.value)
                self.remarks.append(f"constant {name} changed from {old} to {new}")
            elif value.note != known.note:
                self.remarks.append(f"constant {name}: {value.note}")
            self.values[name] = value
        self.remarks += _count_statuses(self.values)
        return self

    def _get_known(self, name: str, spec: ConstantSpec) -> ExtractedConstant:
        described = spec.model_dump(include={"unit", "section", "description", "grade", "suspect", "note"})
        value, label = self.hints.earlier_constants.get(name, spec).value, self.edition.label
        return ExtractedConstant(self.edition.resource(name), value, edition=label, **described)

    def _apply_decisions(self, name: str, spec: ConstantSpec) -> list[Sighting]:
        """Return the sure or settled sightings. One in doubt is a failure, unless a sure one agrees."""
        sure, doubted = [], []
        for sighting in self.prose.find_sightings(spec):
            if (doubt := sighting.doubt) and (decision := self.decisions.find(self.sha256, doubt)):
                self.settled.append(settled_record(decision, doubt.seen, self.edition.resource(name)))
                text = decision.corrected
                sure.append(sighting if text is None else self._correct(sighting, text))
            elif doubt and doubt.seen:
                doubted.append((sighting.value, doubt))
            else:
                sure.append(sighting)
        values = {sighting.value for sighting in sure}
        self.failures += [self._report_doubt(name, doubt) for value, doubt in doubted if value not in values]
        return sure

    def _correct(self, sighting: Sighting, text: str) -> Sighting:
        try:
            size = read_number(text, "", self.prose.decimal_mark)
        except UnreadableError:
            cause = f"corrected = {text!r} is no number. Give the number alone."
            raise InputError(f"{self.edition.settled}: {cause}") from None
        return replace(sighting, value=copysign(size, sighting.value), printed=text)

    def _report_mismatch(self, name: str, known: ExtractedConstant, sightings: Sequence[Sighting]) -> Failure:
        """The spec was written from this very edition, so any difference is a slip in one of the two."""
        edition = self.edition
        fault = (
            "its `find` matches no excerpt. Add a line such as `[line 433] the words round it` at the end "
            f'of {edition.shown(edition.transcript)}, or give it grade = "assumed"'
        )
        if other := next((each for each in sightings if each.value != known.value), None):
            fault = f'{other.spot and other.spot.place} of the transcript prints "{other.words}". Correct it'
        spec_file = edition.shown(edition.specs / "constants.toml")
        message = f"{edition}: {spec_file} gives {name} as {cell_text(known.value)}, but {fault}."
        return Failure.of(edition, name, "constant not as printed", message)

    def _report_doubt(self, name: str, doubt: DoubtedReading) -> Failure:
        message = f'{self.edition}, page {doubt.page}: {name} was read as "{doubt.read}". '
        message += f"{' '.join(doubt.seen)} {how_to_settle(self.edition, self.sha256, doubt)}"
        place = {"page": doubt.page, "bbox": doubt.bbox, "printed": doubt.read}
        return Failure.of(self.edition, name, "constant in doubt", message, doubt=doubt, **place)


def _compare_with_print(
    known: ExtractedConstant, sightings: Sequence[Sighting], name: str
) -> ExtractedConstant:
    if not sightings:
        return replace(known, status="unconfirmed")
    first = next((each for each in sightings if each.original_line), sightings[0])
    if any(sighting.value != first.value for sighting in sightings):
        places = dict.fromkeys(f"{s.printed} (page {s.page})" if s.page else s.printed for s in sightings)
        doubt = (
            f"This edition gives {' and '.join(places)}, so the earlier value is kept. "
            f"Settle it in edition.toml: [constants] {name} = VALUE."
        )
        return replace(known, status="unconfirmed", suspect=True, note=f"{known.note} {doubt}".strip())
    status = "confirmed" if cell_text(first.value) == cell_text(known.value) else "changed"
    read = replace(known, value=first.value, status=status, printed=first.printed, words=first.words)
    if not (spot := first.spot):
        return read
    bbox = " ".join(f"{edge:.1f}" for edge in spot.bbox or ())
    return replace(read, page=spot.page, bbox=bbox, line=spot.line, original_line=first.original_line)


def _count_statuses(constants: Mapping[str, ExtractedConstant]) -> list[str]:
    counts = Counter(constant.status for constant in constants.values())
    tally = f"constants: {counts['confirmed']} confirmed, {counts['changed']} changed"
    if kept := [name for name, constant in constants.items() if constant.status == "unconfirmed"]:
        tally += f", {len(kept)} not found and kept as unconfirmed ({', '.join(kept)})"
    return [tally] if counts.keys() - {"stated"} else []
