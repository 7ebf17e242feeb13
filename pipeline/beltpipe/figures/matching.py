"""Assign charts to figures by maximum bipartite matching, since a caption may stand between two charts."""

from collections.abc import Mapping

# For each figure, the charts that it could be, each with the sides on which its caption stands.
Links = Mapping[str, Mapping[int, set[str]]]
SIDES = ("above", "below")


def match_figures(links: Links) -> tuple[dict[str, int], dict[str, list[int]]]:
    """Return the figures whose chart is certain, and the others with the charts still open to them."""
    certain, doubtful = _find_certain(links)
    if doubtful and (side := _find_usual_side(links, certain)):
        narrowed = {
            name: {chart: sides for chart, sides in charts.items() if name in certain or sides != {side[1]}}
            for name, charts in links.items()
        }
        certain, doubtful = _find_certain(narrowed)
    return certain, doubtful


def _find_usual_side(links: Links, certain: Mapping[str, int]) -> tuple[str, ...]:
    """Return the side on which this document puts its captions, then the other; or nothing."""
    seen = set().union(*(links[name][chart] for name, chart in certain.items()))
    if len(seen) == 1:
        return SIDES if SIDES[0] in seen else SIDES[::-1]
    above, below = (
        _count_matching(
            {
                name: [chart for chart, sides in charts.items() if side in sides]
                for name, charts in links.items()
            }
        )
        for side in SIDES
    )
    return () if above == below else SIDES if above > below else SIDES[::-1]


def _find_certain(links: Links) -> tuple[dict[str, int], dict[str, list[int]]]:
    """A pair is certain when every maximum matching has it."""
    options = {name: list(charts) for name, charts in links.items()}
    most = _count_matching(options)
    certain, doubtful = {}, {}
    for name, charts in options.items():
        rest = {other: own for other, own in options.items() if other != name}
        possible = [chart for chart in charts if _count_matching(rest, without=chart) == most - 1]
        if len(possible) == 1 and _count_matching(rest) < most:
            certain[name] = possible[0]
        elif possible:
            doubtful[name] = possible
    return certain, doubtful


def _count_matching(options: Mapping[str, list[int]], without: int = -1) -> int:
    """Return the size of a maximum matching, by augmenting paths, with one chart left out."""
    owners: dict[int, str] = {}

    def place(name: str, tried: set[int]) -> bool:
        for chart in options[name]:
            if chart not in tried:
                tried.add(chart)
                if chart not in owners or place(owners[chart], tried):
                    owners[chart] = name
                    return True
        return False

    return sum(place(name, {without}) for name in options)
