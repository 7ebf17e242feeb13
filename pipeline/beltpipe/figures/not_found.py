"""Explain why no chart was matched with a figure, and where a person should look."""

from beltpipe.charts.model import Chart
from beltpipe.failures import Failure
from beltpipe.figures.failures import CALIBRATION_HINT, Fault, FigureFailures, PageBox, list_candidates
from beltpipe.figures.search import FigureSearch
from beltpipe.page import boxes

MAX_CANDIDATES = 4


def explain_not_found(search: FigureSearch, reporter: FigureFailures) -> tuple[Failure | str, PageBox | None]:
    """Return a failure, or a remark if the edition evidently has no such figure; and the likeliest place."""
    if rivals := search.rivals.get(reporter.name):
        reason = "it matches more than once" if len(rivals) > 1 else "its caption could be another chart's"
        first = PageBox(rivals[0].page, rivals[0].bbox)
        return reporter.unread([Fault(f"{reason}. The candidates:{list_candidates(rivals)}")], first), first
    place = _guess_drawing(search, reporter.name)
    return _explain_absence(search, reporter.name, place) or _make_failure(search, reporter, place), place


def _explain_absence(search: FigureSearch, name: str, place: PageBox | None) -> str:
    if search.hints[name].page:
        return ""
    captioned = ", ".join(map(str, search.caption_pages[name]))
    if captioned and not place:
        return f"there is no drawing near its caption (page {captioned}), so nothing was digitised from it"
    if not search.specs.figures[name].optional:
        return ""
    if place:
        return f"no drawing near its caption (page {captioned}) is read as it; see `beltpipe review`"
    return "this edition does not have its caption"


def _make_failure(search: FigureSearch, reporter: FigureFailures, place: PageBox | None) -> Failure:
    name, figure, pages = reporter.name, reporter.figure, search.pages_near(reporter.name)
    problems = [problem for page in pages or search.problems for problem in search.problems.get(page, [])]
    if place and search.problems.get(place.page):
        # The drawing by its caption is the cause; other charts would only mislead.
        said = "".join(f"\n    {problem}" for problem in search.problems[place.page][:MAX_CANDIDATES])
        fault = Fault(f"the drawing there could not be read:{said}", CALIBRATION_HINT)
        return reporter.unread([fault], place, is_frame=False)
    nearest = rank_candidates(search, name)
    caption = " and ".join(repr(phrases[0]) for phrases in figure.caption if phrases)
    reason = (
        f"it was not found. Its caption should have {caption or 'no particular words'}."
        + (
            f" The nearest candidates:{list_candidates(nearest)}"
            if nearest
            else " No other chart could be read."
        )
        + "".join(f"\n    {problem}" for problem in problems[:MAX_CANDIDATES])
    )
    return reporter.unread([Fault(reason, () if nearest else CALIBRATION_HINT)], place, is_frame=False)


def rank_candidates(search: FigureSearch, name: str) -> list[Chart]:
    """Return the charts that no figure has, by their axis titles and then by nearness to the caption."""
    pages = search.pages_near(name)

    def remoteness(chart: Chart) -> tuple[int, int]:
        match = search.axes(name, chart)
        return -match.score if match else 1, min((abs(chart.page - page) for page in pages), default=0)

    return search.rivals.get(name) or sorted(search.unclaimed(), key=remoteness)[:MAX_CANDIDATES]


def _guess_drawing(search: FigureSearch, name: str) -> PageBox | None:
    """Pick a drawing near the caption: one that could not be read, else one on its page, else the largest."""
    places = [PageBox(page, box) for page in search.pages_near(name) for box in search.drawings(page)]
    return max(
        places,
        key=lambda p: (
            bool(search.problems.get(p.page)),
            p.page in search.caption_pages[name],
            boxes.area(p.bbox),
        ),
        default=None,
    )
