"""The digitise stage: write each curve's points and each zone's corners.

A later source replaces an earlier: table or law, then figure, then supplied file.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

from beltdata.calc.formula import FormulaError
from beltdata.errors import InputError
from beltdata.text.spelling import suggest
from beltpipe.failures import Failure, StageFailedError
from beltpipe.folders import json_text, write_folder
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import CurveSpecs, FigureSpec, load_curves
from beltpipe.specs.edition import check_pdf, find_carrying_edition, load_edition
from beltpipe.specs.extracted import Extraction, describe, read_extraction
from beltpipe.specs.figure_hints import hints_file, load_hints, load_wordings
from beltpipe.specs.points import FIGURES, MemberPoints, format_members
from beltpipe.specs.polygons import ZoneChart, format_zones
from beltpipe.specs.settled import FIGURE_KINDS, Decision, load_settled, unapplied_failure
from beltpipe.stages.digitise import family, from_files
from beltpipe.stages.digitise.from_spec import DroppedError, SpecError, read_table_members, sample_laws


def run(edition: Edition) -> list[str]:
    specs = load_curves(edition)
    collector = PointCollector(edition, specs, read_extraction(edition.extracted))
    collector.collect(specs.figures)
    if collector.failures:
        raise StageFailedError(collector.failures)
    files = {FIGURES: json_text(collector.figures)}
    for name, spec in specs.curves.items():
        files |= format_members(name, spec, family.add_missing_members(collector.members[name], spec))
    for name, chart in collector.zones.items():
        files |= format_zones(name, specs.zones[name], chart)
    write_folder(edition.points, files)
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
        self._hints = load_hints(self.edition, self.specs)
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
            self.failures.append(Failure.of(self.edition, name, "curve spec", message))
            return []

    def _supplied(self) -> dict[str, list[MemberPoints]]:
        by_curve: dict[str, list[MemberPoints]] = {}
        for file in from_files.find_curve_files(self.edition, self.specs):
            earlier, members = by_curve.setdefault(file.curve, []), self._members_in(file)
            source = from_files.describe_file(self.edition, file.path)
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

    def _members_in(self, file: from_files.SuppliedFile) -> list[MemberPoints]:
        spec = self.specs.curves[file.curve]
        figures = {name: figure for name, figure in self.specs.figures.items() if file.curve in figure.curves}
        present = [own.parameters for own in self.members[file.curve]]
        present += [figure.parameters for figure in figures.values()]
        # The values that each parameter is known to take, which the file must use.
        known = {
            p.name: list(dict.fromkeys([*p.values, *(own[p.name] for own in present if p.name in own)]))
            for p in spec.parameters
        }
        if file.path.suffix.lower() in from_files.PROJECT_SUFFIXES:
            from beltpipe.stages.digitise.from_project import read_project_members

            x_axis = next((self._hints[key].x_axis for key in figures if figures[key] is file.figure), None)
            return list(read_project_members(file, spec, known, load_wordings(self.edition), x_axis))
        members, remarks = from_files.read_points(file, spec, known)
        self.remarks += [f"{self.edition.shown(file.path)}: {remark}" for remark in remarks]
        return members

    def _supplied_zones(self) -> dict[str, ZoneChart]:
        charts = {}
        for name, path in from_files.find_zone_files(self.edition, self.specs).items():
            from beltpipe.stages.digitise.from_polygons import read_zone_file

            charts[name], remarks = read_zone_file(path, self.specs.zones[name], load_wordings(self.edition))
            source = from_files.describe_file(self.edition, path)
            for polygon in charts[name].polygons:
                polygon.source |= source
            self.remarks += [f"{self.edition.shown(path)}: {remark}" for remark in remarks]
            count = len(charts[name].polygons)
            self.remarks.append(f"zones {name}: {count} supplied in {source['document']}")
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
            own = family.select(supplied.get(figure.curve or "", []), figure.parameters)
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
            self.figures[name] = {k: dump_calibration(self.edition, r) for k, r in result.readings.items()}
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
        for name in load_edition(self.edition).carry_over:
            if name not in (*curves, *self.specs.figures):
                if name in self.extraction.tables:
                    continue
                known = suggest(name, [*self.extraction.tables, *curves, *self.specs.figures])
                file = hints_file(self.edition)
                raise InputError(f"{file}: carry_over: there is no table, curve or figure {name}. {known}")
            shown = (own for key, f in self._figures_of(name).items() for own in (key, f.zones, f.curve))
            yield name, find_carrying_edition(self.edition, name, shown)

    def _figures_of(self, name: str) -> dict[str, FigureSpec]:
        return {key: own for key, own in self.specs.figures.items() if name in (key, own.zones, *own.curves)}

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
            members = family.select(earlier.members[curve], scope)
            for member in members:
                member.source |= {"edition": older.label, "carried_over": True}
            self.members[curve] = family.replace_all(self.members[curve], members, scope)
        self.remarks.append(f"{name}: carried over from edition {older.label}")
