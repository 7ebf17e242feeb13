"""Assign charts to figures by maximum-weight bipartite matching, as two may have one caption."""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import linear_sum_assignment

# For each figure, the charts that it could be, each with the sides on which its caption stands.
Links = Mapping[str, Mapping[int, set[str]]]
SIDES = ("above", "below")


def match_figures(links: Links) -> tuple[dict[str, int], dict[str, list[int]]]:
    """Return the figures whose chart is certain, and the others with the charts still open to them.

    The best matchings pair the most figures and, of those, have the most captions on one side.
    """
    charts = sorted({chart for own in links.values() for chart in own})
    weights = np.zeros((len(SIDES), len(links), len(charts)), dtype=int)
    for row, own in enumerate(links.values()):
        for chart, sides in own.items():
            weights[:, row, charts.index(chart)] = [len(links) + 1 + (side in sides) for side in SIDES]
    best, certain, doubtful = _weigh_matching(weights).max(), {}, {}
    for row, name in enumerate(links):
        rest = np.delete(weights, row, axis=1)
        possible = [
            chart
            for k, chart in enumerate(charts)
            if chart in links[name]
            and best in weights[:, row, k] + _weigh_matching(np.delete(rest, k, axis=2))
        ]
        if len(possible) == 1 and best not in _weigh_matching(rest):
            certain[name] = possible[0]
        elif possible:
            doubtful[name] = possible
    return certain, doubtful


def _weigh_matching(weights: np.ndarray) -> np.ndarray:
    """The weight of the heaviest matching, for each side that captions may stand on."""
    return np.array([side[linear_sum_assignment(side, maximize=True)].sum() for side in weights])
