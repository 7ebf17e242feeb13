"""One figure, as its page in the workbench needs it."""

from dataclasses import asdict, replace
from typing import Any

from beltpipe.figures.preview import preview
from beltpipe.paths import Edition
from beltpipe.review.hints import help_view
from beltpipe.review.queue import finding
from beltpipe.specs.curves import load_curves


def figure_view(edition: Edition, name: str) -> dict[str, Any]:
    shown, specs = preview(edition, name), load_curves(edition)
    figure, plotted = specs.figures[name], specs.shown_by(name)
    # The borders of zones are lines too, but are not for naming.
    lines = [line for line in shown.series if line.used_as is not None or not figure.zones]
    return {
        **asdict(replace(shown, failures=[], series=lines)),
        **help_view(edition, "figures", name),
        "findings": [finding(failure) for failure in shown.failures],
        "x": plotted.x.model_dump(include={"name", "unit"}),
        "y": plotted.y.model_dump(include={"name", "unit"}),
        "usual_x_axis": figure.x_axis,
        "has_side_scales": bool(figure.side_scales),
    }
