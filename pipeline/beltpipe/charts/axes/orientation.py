"""Which way up the charts of a page are."""

from collections.abc import Sequence

from beltpipe.charts.axes.hints import is_wanted
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.model import Hints
from beltpipe.page import boxes


def turns_to_upright(plots: Sequence[Plot], hints: Hints) -> int:
    """How far the charts are turned on the page, as their labels show."""
    wanted = [plot for plot in plots if is_wanted(plot.frame, hints)]
    if hints.x or hints.y:
        upright = hints.x.horizontal if hints.x else not (hints.y and hints.y.horizontal)
        if upright:
            return 0
    angles = {round(ruler.labels[0].angle_deg / 90) % 4 for plot in wanted for ruler in (plot.x, plot.y)}
    if len(angles) == 1:
        return angles.pop()
    # One axis has its labels on end. Upright, a chart has its scales on the left and below.
    if wanted:
        largest = max(wanted, key=lambda plot: boxes.area(plot.frame))
        if _turns_by_layout(largest) in angles and not _reads_upright(largest):
            return _turns_by_layout(largest)
    return int(bool(hints.x or hints.y))


def _turns_by_layout(plot: Plot) -> int:
    x, y = boxes.centre(plot.frame)
    below, left = sum(plot.x.band) > 2 * y, sum(plot.y.band) < 2 * x
    return [(True, True), (True, False), (False, False), (False, True)].index((below, left))


def _reads_upright(plot: Plot) -> bool:
    return (plot.x.labels[0].angle_deg, plot.y.labels[0].angle_deg) == (0, 90)
