"""Finding a catalogue's figures among the charts of its PDF."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from beltdata.errors import InputError
from beltpipe.charts import digitise
from beltpipe.charts.model import Axis, Chart, Hints
from beltpipe.charts.pictures import MIN_SIDE_PT, large_pictures
from beltpipe.charts.vector.drawing import shapes_of
from beltpipe.figures import captions
from beltpipe.figures.axes import AxisMatch, match_axes
from beltpipe.figures.pairing import pair
from beltpipe.page import boxes
from beltpipe.page.document import open_document
from beltpipe.page.page_text import page_texts
from beltpipe.specs.curves import CurveSpecs
from beltpipe.specs.figure_hints import Calibration, FigureHint
from beltpipe.specs.phrases import Wordings

# A position that an engineer reads off the page is taken as good to this.
HINTED_POSITION_ERROR_PT = 0.5
_OVERLAP = 0.5


@dataclass
class Search:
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
        texts = page_texts(self.path)
        self.pages = range(1, len(texts) + 1)
        self.caption_pages = {
            name: [page for page, text in enumerate(texts, 1) if self._has_caption(name, text)]
            for name in self.specs.figures
        }

    def run(self, wanted: Collection[str]) -> None:
        """The pages near a caption first; all the others only if a figure is not there."""
        for name in (name for name in wanted if self.hints[name].page):
            self._follow_hint(name)
        unhinted = [name for name in wanted if not self.hints[name].page]
        for pages in ({page for name in unhinted for page in self.pages_near(name)}, self.pages):
            if any(name not in self.found and name not in self.rivals for name in unhinted):
                self._read(pages)
                self._assign(unhinted)

    def pages_near(self, name: str) -> list[int]:
        if page := self.hints[name].page:
            return [page]
        near = {page + step for page in self.caption_pages[name] for step in (-1, 0, 1)}
        return sorted(near.intersection(self.pages))

    def axes(self, name: str, chart: Chart) -> AxisMatch | None:
        figure = self.specs.figures[name]
        return match_axes(chart, self.specs.curves[figure.curve], self.wordings, figure.x_axis)

    def unclaimed(self) -> list[Chart]:
        return [chart for chart in self.charts if not self._is_claimed(chart.page, chart.bbox)]

    def has_drawing(self, page: int) -> bool:
        """Whether the page holds a picture or a sloping line of some size that is no known figure."""
        artwork = open_document(self.path).page(page)
        extents = [picture.bbox for picture in large_pictures(artwork.pictures)]
        extents += [
            s.bbox for s in shapes_of(artwork) if not s.square and boxes.diagonal(s.bbox) > MIN_SIDE_PT
        ]
        extents += [chart.bbox for chart in self.charts if chart.page == page]
        return any(not self._is_claimed(page, box) for box in extents)

    def _is_claimed(self, page: int, box: tuple[float, float, float, float]) -> bool:
        frames = [chart.bbox for chart in self.found.values() if chart.page == page]
        return any(boxes.shared_area(boxes.grown(box, 1), frame) > _OVERLAP for frame in frames)

    def _has_caption(self, name: str, text: str) -> bool:
        names = partial(captions.names_figure, figure=self.specs.figures[name], wordings=self.wordings)
        return names(text) and any(captions.naming_lines(text.splitlines(), names))

    def _read(self, pages: Iterable[int]) -> None:
        for page in sorted(set(pages) - self.problems.keys()):
            read = digitise(self.path, [page])
            self.charts += read.charts
            self.problems[page] = read.problems

    def _follow_hint(self, name: str) -> None:
        hint = self.hints[name]
        if hint.page is None or hint.page not in self.pages:
            raise InputError(
                f"{self.path.with_name('edition.toml')}: figures.{name}.page: the PDF has no page "
                f"{hint.page}. Give a page from 1 to {len(self.pages)}."
            )
        read = digitise(self.path, [hint.page], _digitiser_hints(hint))
        charts = read.charts
        if len(charts) > 1:
            charts = [chart for chart in charts if self.axes(name, chart)] or charts
        if len(charts) > 1:
            certain, _ = pair(self._links(charts, charts))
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
        certain, doubtful = pair(links)
        for name in names:
            if name in certain:
                self.found[name] = charts[certain[name]]
                self.uncaptioned |= set() if links[name][certain[name]] else {name}
            elif name in doubtful:
                self.rivals[name] = [charts[k] for k in doubtful[name]]

    def _links(self, charts: list[Chart], neighbours: list[Chart]) -> dict[str, dict[int, set[str]]]:
        figures = self.specs.figures
        links: dict[str, dict[int, set[str]]] = {name: {} for name in figures}
        by_axes: dict[str, dict[int, set[str]]] = {name: {} for name in figures}
        said: dict[str, list[tuple[int, str]]] = {name: [] for name in figures}
        for k, chart in enumerate(charts):
            matches = {name: match for name in figures if (match := self.axes(name, chart))}
            best = max((match.score for match in matches.values()), default=0)
            fitting = {name: figures[name] for name, match in matches.items() if match.score == best}
            for side, lines in captions.lines_around(self.path, chart, neighbours).items() if fitting else ():
                for name, line in captions.nearest_named(lines, fitting, self.wordings).items():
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
            headed = captions.headed([(k, line) for k, line in said[name] if k in titled])
            best_named = {k: sides for k, sides in titled.items() if k in headed}
            links[name] = best_named or titled or by_axes[name] or own
        return {name: own for name, own in links.items() if not self.hints[name].absent}


def _digitiser_hints(hint: FigureHint) -> Hints:
    def axis(given: Calibration | None, horizontal: bool) -> Axis | None:
        if given is None:
            return None
        return Axis(given.scale, given.at, error=HINTED_POSITION_ERROR_PT, horizontal=horizontal)

    return Hints(
        hint.region,
        axis(hint.horizontal, True),
        axis(hint.vertical, False),
        hint.ignore,
        tuple(colour.lower() for colour in hint.ignore_colours),
        tuple(hint.labels.items()),
    )
