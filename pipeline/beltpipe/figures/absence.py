"""What to say of a figure that no chart was paired with."""

from beltpipe.charts.model import Chart
from beltpipe.failures import Failure
from beltpipe.figures.complaints import CALIBRATION_HINT, Complaints, Fault, Place, listed
from beltpipe.figures.search import Search
from beltpipe.page import boxes

MAX_CANDIDATES = 4


def why_unfound(search: Search, complaints: Complaints) -> tuple[Failure | str, Place | None]:
    """A remark where the edition evidently has no such figure, else a failure; and where to look."""
    if rivals := search.rivals.get(complaints.name):
        reason = "it matches more than once" if len(rivals) > 1 else "its caption could be another chart's"
        first = Place(rivals[0].page, rivals[0].bbox)
        return complaints.unread([Fault(f"{reason}. The candidates:{listed(rivals)}")], first), first
    place = _likeliest_drawing(search, complaints.name)
    return _why_no_fault(search, complaints.name, place) or _not_found(search, complaints, place), place


def _why_no_fault(search: Search, name: str, place: Place | None) -> str:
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


def _not_found(search: Search, complaints: Complaints, place: Place | None) -> Failure:
    name, figure, pages = complaints.name, complaints.figure, search.pages_near(complaints.name)
    problems = [problem for page in pages or search.problems for problem in search.problems.get(page, [])]
    if place and search.problems.get(place.page):
        # The drawing by its caption is the cause; other charts would only mislead.
        said = "".join(f"\n    {problem}" for problem in search.problems[place.page][:MAX_CANDIDATES])
        fault = Fault(f"the drawing there could not be read:{said}", CALIBRATION_HINT)
        return complaints.unread([fault], place, is_frame=False)
    nearest = candidates(search, name)
    caption = " and ".join(repr(phrases[0]) for phrases in figure.caption if phrases)
    reason = (
        f"it was not found. Its caption should have {caption or 'no particular words'}."
        + (f" The nearest candidates:{listed(nearest)}" if nearest else " No other chart could be read.")
        + "".join(f"\n    {problem}" for problem in problems[:MAX_CANDIDATES])
    )
    return complaints.unread([Fault(reason, () if nearest else CALIBRATION_HINT)], place, is_frame=False)


def candidates(search: Search, name: str) -> list[Chart]:
    """The charts that no figure has, the likeliest first."""
    pages = search.pages_near(name)

    def remoteness(chart: Chart) -> tuple[int, int]:
        match = search.axes(name, chart)
        return -match.score if match else 1, min((abs(chart.page - page) for page in pages), default=0)

    return search.rivals.get(name) or sorted(search.unclaimed(), key=remoteness)[:MAX_CANDIDATES]


def _likeliest_drawing(search: Search, name: str) -> Place | None:
    """Near the caption: one that the reader gave up on, else one on its own page, else the largest."""
    places = [Place(page, box) for page in search.pages_near(name) for box in search.drawings(page)]
    return max(
        places,
        key=lambda p: (
            bool(search.problems.get(p.page)),
            p.page in search.caption_pages[name],
            boxes.area(p.bbox),
        ),
        default=None,
    )
