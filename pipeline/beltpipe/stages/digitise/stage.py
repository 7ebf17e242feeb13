"""The digitise stage: write each curve's points and each zone's corners.

A later source replaces an earlier: table or law, then figure, then supplied file.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from beltdata.calc.formula import FormulaError
from beltdata.errors import InputError
from beltdata.text.spelling import suggest
from beltpipe.failures import Failure, StageFailedError
from beltpipe.folders import json_text, replacing
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import CurveSpecs, FigureSpec, load_curves
from beltpipe.specs.edition import carried_from, check_pdf, load_edition
from beltpipe.specs.extracted import Extraction, describe, read_extraction
from beltpipe.specs.figure_hints import hints_file, load_hints, load_wordings
from beltpipe.specs.points import FIGURES, MemberPoints, write_members
from beltpipe.specs.polygons import ZoneChart, write_zones
from beltpipe.specs.settled import FIGURE_KINDS, Decision, load_settled, unapplied_failure
from beltpipe.stages.digitise import family
from beltpipe.stages.digitise.family import add_missing_members
from beltpipe.stages.digitise.from_files import (
    PROJECT_SUFFIXES,
    PointFile,
    SuppliedFile,
    describe_file,
    find_curve_files,
    find_zone_files,
)
from beltpipe.stages.digitise.from_law import sample_laws
from beltpipe.stages.digitise.from_table import DroppedError, SpecError, read_table_members


def run(edition: Edition) -> list[str]:
    specs = load_curves(edition)
    collector = PointCollector(edition, specs, read_extraction(edition.extracted))
    collector.collect(specs.figures)
    if collector.failures:
        raise StageFailedError(collector.failures)
    with replacing(edition.points) as folder:
        (folder / FIGURES).write_bytes(json_text(collector.figures).encode())
        for name, spec in specs.curves.items():
            write_members(folder, name, spec, add_missing_members(collector.members[name], spec))
        for name, chart in collector.zones.items():
            write_zones(folder, name, specs.zones[name], chart)
    return collector.remarks


@dataclass
class PointCollector:
    edition: Edition
    specs: CurveSpecs
    extraction: Extraction
    members: dict[str, list[MemberPoints]] = field(default_factory=dict)
    zones: dict[str, ZoneChart] = field(default_factory=dict)
    figures: dict[str, dict[str, Any]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._settings, self._hints = load_edition(self.edition), load_hints(self.edition, self.specs)
        self._settings_file = hints_file(self.edition)
        self._accepted: list[Decision] = []
        self._frames: list[tuple[int, Box]] = []

    def collect(self, figures: Collection[str], carry: bool = True) -> None:
        check_pdf(self.edition)
        self.members = {name: self._stated(name) for name in self.specs.curves}
        supplied, outlined = self._supplied(), self._supplied_zones()
        carried = dict(self._carried_names()) if carry else {}
        own = [name for name in figures if not self.specs.figures[name].is_among(name, carried)]
        if own and self.edition.pdf.exists():
            self._read_figures(own, supplied, outlined)
        if carry:
            self._account_for_decisions()
        for name, older in carried.items():
            self._carry(name, older)
        for name, members in supplied.items():
            self.members[name] = family.replace_covered(self.members[name], members, self.specs.curves[name])
        self.zones |= outlined

    def _stated(self, name: str) -> list[MemberPoints]:
        spec = self.specs.curves[name]
        try:
            if spec.table:
                return read_table_members(spec, self.extraction)
            return list(sample_laws(self.edition, spec, self.extraction))
        except DroppedError as error:
            self.remarks.append(f"curve {name}: {error}")
            return [MemberPoints({}, "missing", f"{error}.".capitalize())]
        except (SpecError, FormulaError) as error:
            file = self.edition.shown(self.edition.specs / "curves.toml")
            message = f"{self.edition}, curve {name}: {error}. Correct [curves.{name}] in {file}."
            self.failures.append(
                Failure("curve spec", message, self.edition.catalogue, self.edition.resource(name))
            )
            return []

    def _supplied(self) -> dict[str, list[MemberPoints]]:
        by_curve: dict[str, list[MemberPoints]] = {}
        for file in find_curve_files(self.edition, self.specs):
            earlier, members = by_curve.setdefault(file.curve, []), self._members_in(file)
            source = describe_file(self.edition, file.path)
            for member in members:
                if any(member.parameters == other.parameters for other in earlier):
                    raise InputError(
                        f"{self.edition.shown(file.path)}: {describe(member.parameters) or file.curve} "
                        "is supplied twice. Keep one set of its points."
                    )
                member.source |= source
                earlier.append(member)
            self.remarks.append(f"curve {file.curve}: {len(members)} supplied in {source['document']}")
        return by_curve

    def _members_in(self, file: SuppliedFile) -> list[MemberPoints]:
        spec = self.specs.curves[file.curve]
        figures = {name: figure for name, figure in self.specs.figures.items() if file.curve in figure.curves}
        present = self.members[file.curve] + [
            MemberPoints(dict(figure.parameters), "") for figure in figures.values()
        ]
        if file.path.suffix.lower() in PROJECT_SUFFIXES:
            from beltpipe.stages.digitise.from_project import read_project_members

            hint = next((self._hints[name] for name in figures if figures[name] is file.figure), None)
            return list(
                read_project_members(
                    file, spec, present, load_wordings(self.edition), hint.x_axis if hint else None
                )
            )
        table = PointFile(file, spec, present)
        members = table.members()
        self.remarks += [f"{self.edition.shown(file.path)}: {remark}" for remark in table.remarks]
        return members

    def _supplied_zones(self) -> dict[str, ZoneChart]:
        charts = {}
        for name, path in find_zone_files(self.edition, self.specs).items():
            from beltpipe.stages.digitise.from_polygons import read_zone_file

            charts[name], remarks = read_zone_file(path, self.specs.zones[name], load_wordings(self.edition))
            source = describe_file(self.edition, path)
            for polygon in charts[name].polygons:
                polygon.source |= source
            self.remarks += [f"{self.edition.shown(path)}: {remark}" for remark in remarks]
            self.remarks.append(
                f"zones {name}: {len(charts[name].polygons)} supplied in {source['document']}"
            )
        return charts

    def _read_figures(
        self, wanted: list[str], supplied: dict[str, list[MemberPoints]], outlined: Collection[str]
    ) -> None:
        from beltpipe.figures.calibration_records import dump_calibration
        from beltpipe.figures.reading import read_figures
        from beltpipe.figures.search import FigureSearch

        search = FigureSearch(self.edition.pdf, self.specs, self._hints, load_wordings(self.edition))
        for name, result in read_figures(self.edition, search, wanted).items():
            figure = self.specs.figures[name]
            own = [
                m for m in supplied.get(figure.curve or "", []) if family.has_parameters(m, figure.parameters)
            ]
            result.spare(own)
            self._frames += [(result.place.page, result.place.bbox)] if result.place else []
            if (own or figure.zones in outlined) and (result.is_unsound or not result.members):
                self.remarks.append(f"figure {name}: it is not read, and the supplied points stand for it")
                continue
            self._accepted += filter(None, (doubted.decision for doubted in result.doubted))
            self.remarks += result.remarks
            self.failures += result.failures
            if result.unread or not result.readings:
                continue
            self.figures[name] = {
                key: dump_calibration(self.edition, one) for key, one in result.readings.items()
            }
            for curve, members in result.members.items():
                self.members[curve] = family.replace_all(self.members[curve], members, figure.parameters)
            if result.zones:
                self.zones[figure.gives] = result.zones

    def _account_for_decisions(self) -> None:
        """An acceptance whose doubt has ended is remarked on. One where no chart stands is a failure."""
        for decision in load_settled(self.edition).settled:
            if decision.kind in FIGURE_KINDS and decision not in self._accepted:
                from beltpipe.figures.search import find_drawings
                from beltpipe.page.document import open_document

                document, page = open_document(self.edition.pdf), decision.page
                drawings = find_drawings(document.page(page)) if page <= document.page_count else []
                drawings += [frame for own, frame in self._frames if own == page]
                if any(boxes.intersection(drawing, decision.bbox) for drawing in drawings):
                    self.remarks.append(f"not needed, since no such doubt is left: {decision.describe()}")
                else:
                    self.failures.append(unapplied_failure(self.edition, decision, "no chart stands there"))

    def _carried_names(self) -> Iterator[tuple[str, Edition]]:
        """A table is carried over by the extract stage, and takes its curve with it."""
        curves = [*(name for name, spec in self.specs.curves.items() if not spec.table), *self.specs.zones]
        for name, label in self._settings.carry_over.items():
            older = replace(self.edition, label=label)
            if name not in (*curves, *self.specs.figures):
                if name in self.extraction.tables:
                    continue
                known = suggest(name, [*self.extraction.tables, *curves, *self.specs.figures])
                raise InputError(
                    f"{self._settings_file}: carry_over: there is no table, curve or figure {name}. {known}"
                )
            is_held = older in carried_from(self.edition)
            if not is_held or self._related(name) & load_edition(older).carry_over.keys():
                raise InputError(
                    f"{self._settings_file}: {name} cannot be carried over from {label!r}. "
                    "Name an edition that has a folder here and that does not carry it over itself."
                )
            yield name, older

    def _related(self, name: str) -> set[str]:
        return {name}.union(
            *({key, figure.gives, figure.curve or key} for key, figure in self._figures_of(name).items())
        )

    def _figures_of(self, name: str) -> dict[str, FigureSpec]:
        return {
            key: figure
            for key, figure in self.specs.figures.items()
            if name in (key, figure.zones, *figure.curves)
        }

    def _carry(self, name: str, older: Edition) -> None:
        """A figure's lines take its side scales with them."""
        figures = self._figures_of(name)
        earlier = PointCollector(older, self.specs, self.extraction)
        earlier.collect(figures, carry=False)
        self.failures += [failure for failure in earlier.failures if failure not in self.failures]
        drawn = [figure for key, figure in figures.items() if figure.is_among(key, [name])]
        self.figures |= earlier.figures if drawn else {}
        for zones in sorted({name, *(figure.gives for figure in drawn)} & earlier.zones.keys()):
            self.zones[zones] = earlier.zones[zones]
            for polygon in self.zones[zones].polygons:
                polygon.source |= {"edition": older.label, "carried_over": True}
        scope = figures[name].parameters if name in figures and name not in self.specs.curves else {}
        curves = [curve for figure in drawn for curve in figure.curves] or [name]
        for curve in dict.fromkeys(curve for curve in curves if curve in self.specs.curves):
            members = [member for member in earlier.members[curve] if family.has_parameters(member, scope)]
            for member in members:
                member.source |= {"edition": older.label, "carried_over": True}
            self.members[curve] = family.replace_all(self.members[curve], members, scope)
        self.remarks.append(f"{name}: carried over from edition {older.label}")
