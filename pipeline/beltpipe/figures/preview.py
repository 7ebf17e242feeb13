"""Read and fit one figure as the build would, with nothing written."""

from typing import Literal, NamedTuple

from beltdata.errors import InputError
from beltpipe.failures import Failure
from beltpipe.figures.failures import round_box
from beltpipe.figures.reading import read_figure
from beltpipe.figures.result import FigureResult
from beltpipe.figures.search import FigureSearch
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import load_curves
from beltpipe.specs.edition import load_edition
from beltpipe.specs.figure_hints import FigureHint, load_hints, load_wordings
from beltpipe.specs.points import sort_members
from beltpipe.splines.fitting import Family, fit_family
from beltpipe.splines.misfits import explain_misfit


class Preview(NamedTuple):
    result: FigureResult
    families: dict[str, Family]  # by curve
    failures: list[Failure]
    page: int | None
    bbox: Box | None

    @property
    def state(self) -> Literal["read", "doubted", "failed", "absent"]:
        if self.failures:
            return "doubted" if all(failure.doubt for failure in self.failures) else "failed"
        return "read" if self.result.chart else "absent"


def preview(edition: Edition, name: str, hint: FigureHint | None = None) -> Preview:
    """Run the digitise and fit stages' code on one figure, with `hint` in the place of the saved one."""
    specs, carried = load_curves(edition), load_edition(edition).carry_over
    specs.check_figure(name)
    if not edition.pdf.exists():
        raise InputError(f"{edition} has no PDF in which to look at the figure {name}.")
    hints = load_hints(edition, specs) | ({name: hint} if hint else {})
    search = FigureSearch(edition.pdf, specs, hints, load_wordings(edition))
    # Without a page, which chart is this figure depends on which are the others.
    own = [key for key, figure in specs.figures.items() if key == name or not figure.is_among(key, carried)]
    search.run([name] if hints[name].page else own)
    result = read_figure(edition, search, name)
    families = {
        curve: fit_family(sort_members(members, specs.curves[curve]), specs.curves[curve])
        for curve, members in result.members.items()
    }
    misfits = [
        explain_misfit(edition, curve, misfit) for curve, own in families.items() for misfit in own.misfits
    ]
    failures, place = result.failures + ([] if result.unread else misfits), result.place
    page = place.page if place else hints[name].page or next(iter(search.caption_pages[name]), None)
    return Preview(result, families, failures, page, round_box(place.bbox) if place else None)
