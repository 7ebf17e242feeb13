"""Find a catalogue's figures among the charts of its PDF, by hints, captions and axis titles."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

from beltdata.errors import InputError
from beltpipe.charts.model import Chart
from beltpipe.charts.pictures import MIN_SIDE_PT, find_large_pictures
from beltpipe.figures import captions
from beltpipe.figures.axes import AxisMatch, match_axes
from beltpipe.figures.matching import match_figures
from beltpipe.figures.pages import read_charts_by_page, read_hinted_charts
from beltpipe.page import boxes
from beltpipe.page.document import open_document
from beltpipe.page.grid import Box
from beltpipe.page.model import Page, Shape
from beltpipe.specs.curves import CurveSpecs
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.phrases import Wordings

_OVERLAP = 0.5
# A box with rounded corners is no drawing.
MAX_CORNER_PT = 15.0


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
    def caption_pages(self) -> dict[str, list[int]]:
        texts = captions.read_page_texts(self.document)
        return {
            name: [page for page, text in enumerate(texts, 1) if self._has_caption(name, text)]
            for name in self.specs.figures
        }

    def run(self, wanted: Collection[str], everywhere: bool = True) -> None:
        """Search the pages near each caption; with `everywhere`, all others if a figure is not there."""
        for name in (name for name in wanted if self.hints[name].page):
            self._follow_hint(name)
        unhinted = [name for name in wanted if not self.hints[name].page]
        self._read({page for name in unhinted for page in self.pages_near(name)})
        self._assign(unhinted)
        lost = set(unhinted) - self.found.keys() - self.rivals.keys()
        if everywhere and any(not self.specs.figures[name].optional for name in lost):
            self._read(self.pages)
            self._assign(unhinted)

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
        frames = [chart.bbox for chart in self.found.values() if chart.page == page]
        return any(boxes.overlap_share(boxes.grow(box, 1), frame) > _OVERLAP for frame in frames)

    def _has_caption(self, name: str, text: str) -> bool:
        names = partial(captions.is_caption_of, figure=self.specs.figures[name], wordings=self.wordings)
        return names(text) and any(captions.find_caption_lines(text.splitlines(), names))

    def _read(self, pages: Iterable[int]) -> None:
        for page, read in read_charts_by_page(self.path, sorted(set(pages) - self.problems.keys())).items():
            self.charts += read.charts
            self.problems[page] = read.problems

    def _follow_hint(self, name: str) -> None:
        hint = self.hints[name]
        if hint.page is None or hint.page not in self.pages:
            raise InputError(
                f"{self.path.with_name('edition.toml')}: figures.{name}.page: the PDF has no page "
                f"{hint.page}. Give a page from 1 to {len(self.pages)}."
            )
        read = read_hinted_charts(self.path, hint.page, hint)
        charts = read.charts
        if len(charts) > 1:
            charts = [chart for chart in charts if self.axes(name, chart)] or charts
        if len(charts) > 1:
            certain, _ = match_figures(self._links(charts, charts))
            charts = [charts[certain[name]]] if name in certain else charts
        if len(charts) == 1:
            self.found[name] = charts[0]
        elif charts:
            self.rivals[name] = charts
        else:
            self._read([hint.page])
            self.problems[hint.page] = read.problems or self.problems[hint.page]

    def _assign(self, names: Collection[str]) -> None:
        for name in names:
            self.found.pop(name, None)
            self.rivals.pop(name, None)
        charts = self.unclaimed()
        # Figures that are not wanted still take their charts, so that no other figure does.
        links = self._links(charts, self.charts)
        links = {name: own for name, own in links.items() if name not in self.found}
        certain, doubtful = match_figures(links)
        for name in names:
            if name in certain:
                self.found[name] = charts[certain[name]]
                self.uncaptioned |= set() if links[name][certain[name]] else {name}
            elif name in doubtful:
                self.rivals[name] = [charts[k] for k in doubtful[name]]

    def _links(self, charts: list[Chart], neighbours: list[Chart]) -> dict[str, dict[int, set[str]]]:
        """For each figure, the charts that it could be, with the sides on which its caption stands."""
        figures = self.specs.figures
        links: dict[str, dict[int, set[str]]] = {name: {} for name in figures}
        by_axes: dict[str, dict[int, set[str]]] = {name: {} for name in figures}
        said: dict[str, list[tuple[int, str]]] = {name: [] for name in figures}
        for k, chart in enumerate(charts):
            matches = {name: match for name in figures if (match := self.axes(name, chart))}
            best = max((match.score for match in matches.values()), default=0)
            fitting = {name: figures[name] for name, match in matches.items() if match.score == best}
            for side, lines in (
                captions.read_lines_around(self.document, chart, neighbours).items() if fitting else ()
            ):
                for name, line in captions.find_nearest_caption(lines, fitting, self.wordings).items():
                    links[name].setdefault(k, set()).add(side)
                    said[name].append((k, line))
            for name in fitting:
                is_near = chart.page in (self.pages_near(name) or self.pages)
                if len(fitting) == 1 and matches[name].named == 2 and is_near:
                    by_axes[name][k] = set()
        for name, own in links.items():
            # A chart whose titles say nothing is passed over for one whose titles do.
            titled = {k: sides for k, sides in own.items() if (m := self.axes(name, charts[k])) and m.score}
            # And one that a sentence mentions, as in a worked example, for one that has a heading.
            headed = captions.find_headed_charts([(k, line) for k, line in said[name] if k in titled])
            best_named = {k: sides for k, sides in titled.items() if k in headed}
            links[name] = best_named or titled or by_axes[name] or own
        return {name: own for name, own in links.items() if not self.hints[name].absent}


def find_drawings(page: Page) -> list[Box]:
    lines = [
        shape for shape in page.shapes if boxes.diagonal(shape.hull) > MIN_SIDE_PT and _is_sloping(shape)
    ]
    return [picture.bbox for picture in find_large_pictures(page.pictures)] + [shape.hull for shape in lines]


def _is_sloping(shape: Shape) -> bool:
    return (
        sum(math.dist(start, end) for start, end, is_square in shape.sides() if not is_square)
        > 4 * MAX_CORNER_PT
    )
