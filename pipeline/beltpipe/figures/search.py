"""Find a catalogue's figures among the charts of its PDF, by hints, captions and axis titles."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property, partial
from pathlib import Path

from beltdata.errors import InputError
from beltpipe.charts.model import Chart
from beltpipe.charts.pictures import MIN_SIDE_PT, find_large_pictures
from beltpipe.figures import captions
from beltpipe.figures.axes import AxisMatch, match_axes
from beltpipe.figures.failures import PageBox
from beltpipe.figures.matching import match_figures
from beltpipe.figures.pages import read_charts_by_page, read_hinted_charts
from beltpipe.page import boxes
from beltpipe.page.document import open_document
from beltpipe.page.grid import Box
from beltpipe.page.model import Page, Shape
from beltpipe.specs.curves import CurveSpecs
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.phrases import Wordings

# Two boxes are of one drawing if this share of the smaller lies in the other.
SAME_PLACE_SHARE = 0.5
# A box with rounded corners is no drawing.
MAX_CORNER_PT = 15.0


class _Evidence(IntEnum):
    """What says that a chart is a figure, the weakest first. The last two have its axis titles too."""

    CAPTION_ALONE, TITLES_ALONE, SENTENCE, HEADING = range(4)


@dataclass
class FigureSearch:
    """After `run`, each figure is in `found`, in `rivals`, or in neither."""

    path: Path
    specs: CurveSpecs
    hints: dict[str, FigureHint]
    wordings: Wordings
    found: dict[str, Chart] = field(default_factory=dict)
    rivals: dict[str, list[Chart]] = field(default_factory=dict)
    uncaptioned: set[str] = field(default_factory=set)
    charts: list[Chart] = field(default_factory=list)
    # Why a drawing could not be read, by page.
    problems: dict[int, list[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.document = open_document(self.path)
        self.pages = range(1, self.document.page_count + 1)

    @cached_property
    def texts(self) -> list[str]:
        return captions.read_page_texts(self.document)

    @cached_property
    def caption_pages(self) -> dict[str, list[int]]:
        return {
            name: [page for page, text in enumerate(self.texts, 1) if self._has_caption(name, text)]
            for name in self.specs.figures
        }

    def run(self, wanted: Collection[str], everywhere: bool = True) -> None:
        """Search the pages near each caption; with `everywhere`, all others if a figure is not there."""
        unhinted = []
        for name in filter(self.is_sought, wanted):
            if page := self.hints[name].page:
                self._follow_hint(name, page)
            else:
                unhinted.append(name)
        self._read({page for name in unhinted for page in self.pages_near(name)})
        self._assign(unhinted)
        lost = set(unhinted) - self.found.keys() - self.rivals.keys()
        if everywhere and any(not self.specs.figures[name].optional for name in lost):
            self._read(self.pages)
            self._assign(unhinted)

    def is_sought(self, name: str) -> bool:
        hint = self.hints[name]
        return not hint.absent and bool(hint.page or not self.specs.figures[name].needs_hint)

    def pages_near(self, name: str) -> list[int]:
        if page := self.hints[name].page:
            return [page]
        near = {page + step for page in self.caption_pages[name] for step in (-1, 0, 1)}
        return sorted(near.intersection(self.pages))

    def axes(self, name: str, chart: Chart) -> AxisMatch | None:
        return match_axes(chart, self.specs.shown_by(name), self.wordings, self.specs.figures[name].x_axis)

    def unclaimed(self) -> list[Chart]:
        return [chart for chart in self.charts if not self._is_claimed(chart.page, chart.bbox)]

    def unclaimed_on(self, page: int) -> list[Chart]:
        self._read([page])
        return [chart for chart in self.unclaimed() if chart.page == page]

    def drawings(self, page: int) -> list[Box]:
        """Return the boxes of the page's pictures, charts and long sloping lines that are no known figure."""
        found = find_drawings(self.document.page(page))
        found += [chart.bbox for chart in self.charts if chart.page == page]
        return [box for box in found if not self._is_claimed(page, box)]

    def _is_claimed(self, page: int, box: Box) -> bool:
        return any(is_at(chart, page, boxes.grow(box, 1)) for chart in self.found.values())

    def _has_caption(self, name: str, text: str) -> bool:
        names = partial(captions.is_caption_of, figure=self.specs.figures[name], wordings=self.wordings)
        return names(text) and any(captions.find_caption_lines(text.splitlines(), names))

    def _read(self, pages: Iterable[int]) -> None:
        for page, read in read_charts_by_page(self.path, sorted(set(pages) - self.problems.keys())).items():
            self.charts += read.charts
            self.problems[page] = read.problems

    def _follow_hint(self, name: str, page: int) -> None:
        if page not in self.pages:
            raise InputError(
                f"{self.path.with_name('edition.toml')}: figures.{name}.page: the PDF has no page "
                f"{page}. Give a page from 1 to {len(self.pages)}."
            )
        read = read_hinted_charts(self.path, page, self.hints[name])
        charts = [chart for chart in read.charts if self.axes(name, chart)] or read.charts
        if len(charts) > 1 and name in (certain := match_figures(self._link(charts))[0]):
            charts = [charts[certain[name]]]
        if len(charts) == 1:
            self.found[name] = charts[0]
        elif charts:
            self.rivals[name] = charts
        else:
            self._read([page])
            self.problems[page] = read.problems or self.problems[page]

    def _assign(self, names: Collection[str]) -> None:
        for name in names:
            self.found.pop(name, None)
            self.rivals.pop(name, None)
        charts = self.unclaimed()
        # Figures that are not wanted still take their charts, so that no other figure does.
        links = {name: own for name, own in self._link(charts).items() if name not in self.found}
        certain, doubtful = match_figures(links)
        for name in names:
            if name in certain:
                self.found[name] = charts[certain[name]]
                self.uncaptioned |= set() if links[name][certain[name]] else {name}
            elif name in doubtful:
                self.rivals[name] = [charts[k] for k in doubtful[name]]

    def _link(self, charts: list[Chart]) -> dict[str, dict[int, set[str]]]:
        """For each figure, the charts with the best evidence of being it, and where its caption stands."""
        figures = self.specs.figures
        evidence: dict[str, list[tuple[_Evidence, int, set[str]]]] = {name: [] for name in figures}
        for k, chart in enumerate(charts):
            matches = {name: match for name in figures if (match := self.axes(name, chart))}
            best = max((match.score for match in matches.values()), default=0)
            fitting = {name: figures[name] for name, match in matches.items() if match.score == best}
            above, below = (
                captions.find_nearest_caption(lines, fitting, self.wordings)
                for lines in (chart.above, chart.below)
            )
            for name in fitting:
                said = {side: own[name] for side, own in (("above", above), ("below", below)) if name in own}
                is_near = chart.page in (self.pages_near(name) or self.pages)
                if said:
                    is_prose = all(map(captions.is_prose, said.values()))
                    kind = _Evidence.SENTENCE if is_prose else _Evidence.HEADING
                    evidence[name].append((kind if best else _Evidence.CAPTION_ALONE, k, set(said)))
                elif len(fitting) == 1 and matches[name].named == 2 and is_near:
                    evidence[name].append((_Evidence.TITLES_ALONE, k, set()))
        return {
            name: {k: sides for kind, k, sides in own if kind == max(own)[0]}
            for name, own in evidence.items()
            if not self.hints[name].absent
        }


def is_at(chart: Chart | PageBox, page: int, box: Box) -> bool:
    return chart.page == page and boxes.overlap_share(chart.bbox, box) > SAME_PLACE_SHARE


def find_drawings(page: Page) -> list[Box]:
    lines = [s.hull for s in page.shapes if boxes.diagonal(s.hull) > MIN_SIDE_PT and _is_sloping(s)]
    return [picture.bbox for picture in find_large_pictures(page.pictures)] + lines


def _is_sloping(shape: Shape) -> bool:
    sloping = (math.dist(start, end) for start, end, is_square in shape.sides() if not is_square)
    return sum(sloping) > 4 * MAX_CORNER_PT
