"""Which way up the charts of a page are."""

from collections.abc import Sequence

from beltpipe.charts.axes.hints import is_wanted
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.model import Hints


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
    return int(bool(hints.x or hints.y))
