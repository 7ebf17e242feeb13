"""Explain why no chart was matched with a figure, and where a person should look."""

from beltpipe.charts.model import Chart
from beltpipe.figures.failures import CALIBRATION_HINT, PageBox
from beltpipe.figures.result import FigureResult
from beltpipe.figures.search import FigureSearch
from beltpipe.page import boxes
from beltpipe.specs.figure_hints import hints_file

MAX_CANDIDATES = 4


def explain_not_found(result: FigureResult) -> None:
    """Add a fault, or a remark if the edition evidently has no such figure; and the likeliest place."""
    search, name, file = result.search, result.name, hints_file(result.edition)
    if not search.is_sought(name):
        needs = f"not read: it needs its page and names in {file}, or a file of points. See docs/curves.md"
        result.remarks.append(f"this edition has none, says {file}" if result.hint.absent else needs)
        return
    nearest, captioned = rank_candidates(search, name), ", ".join(map(str, search.caption_pages[name]))
    listed = "".join(f"\n    {_describe_candidate(chart)}" for chart in nearest)
    place = result.place = _guess_drawing(search, name)
    if name in search.rivals:
        reason = "it matches more than once" if len(nearest) > 1 else "its caption could be another chart's"
        result.place = PageBox(nearest[0].page, nearest[0].bbox)
        result.add_fault(f"{reason}. The candidates:{listed}")
    elif captioned and not (place or result.hint.page):
        result.remarks.append(f"there is no drawing near its caption (page {captioned}), so nothing was read")
    elif result.figure.optional and not result.hint.page:
        unread = f"no drawing near its caption (page {captioned}) is read as it; see `beltpipe review`"
        result.remarks.append(unread if place else "this edition does not have its caption")
    elif place and (problems := search.problems.get(place.page)):
        # The drawing by its caption is the cause; other charts would only mislead.
        said = "\n    ".join(problems[:MAX_CANDIDATES])
        result.add_fault(f"the drawing there could not be read:\n    {said}", *CALIBRATION_HINT)
    else:
        caption = " and ".join(repr(phrases[0]) for phrases in result.figure.caption if phrases)
        pages = search.pages_near(name) or search.problems
        problems = [problem for page in pages for problem in search.problems.get(page, [])]
        result.add_fault(
            f"it was not found. Its caption should have {caption or 'no particular words'}. "
            + (f"The nearest candidates:{listed}" if nearest else "No other chart could be read.")
            + "".join(f"\n    {problem}" for problem in problems[:MAX_CANDIDATES]),
            *(() if nearest else CALIBRATION_HINT),
        )


def rank_candidates(search: FigureSearch, name: str) -> list[Chart]:
    """Return the charts that no figure has, by their axis titles and then by nearness to the caption."""
    pages = search.pages_near(name)

    def remoteness(chart: Chart) -> tuple[int, int]:
        match = search.axes(name, chart)
        return -match.score if match else 1, min((abs(chart.page - page) for page in pages), default=0)

    return search.rivals.get(name) or sorted(search.unclaimed(), key=remoteness)[:MAX_CANDIDATES]


def _describe_candidate(chart: Chart) -> str:
    place = f"page = {chart.page}, region = {PageBox(chart.page, chart.bbox).region}"
    beside = "".join(f", beside {line[:60]!r}" for line in (*chart.above[:1], *chart.below[:1]))
    return f"{place}: {chart.y.title!r} against {chart.x.title!r}{beside}"


def _guess_drawing(search: FigureSearch, name: str) -> PageBox | None:
    """Pick a drawing near the caption: one that could not be read, else one on its page, else the largest."""
    if (hint := search.hints[name]).page and hint.region:
        return PageBox(hint.page, hint.region)

    def likelihood(place: PageBox) -> tuple[bool, bool, float]:
        is_unread = bool(search.problems.get(place.page))
        return is_unread, place.page in search.caption_pages[name], boxes.area(place.bbox)

    places = [PageBox(page, box) for page in search.pages_near(name) for box in search.drawings(page)]
    return max(places, key=likelihood, default=None)
