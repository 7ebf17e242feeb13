"""Thin ink to its skeleton, prune the spurs, and list the branches between ends and junctions."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from skimage.morphology import skeletonize

from beltpipe.charts.model import Floats, Mask

# In line widths: a shorter side branch is a bump on the line's edge.
MAX_SPUR_WIDTHS = 1.3
MAX_PEAK_WIDTHS = 14.0

_Graph = dict[int, list[int]]


@dataclass(frozen=True, eq=False)
class Branch:
    points: Floats  # pixel centres, as rows of x, y
    forked: tuple[bool, bool]  # whether other branches meet its start, and its end


def find_branches(mask: Mask) -> list[Branch]:
    """Return the branches of the skeleton of a mask."""
    padded = np.pad(mask, 1)
    stride = padded.shape[1]
    graph = _build_graph(np.flatnonzero(skeletonize(padded)), stride)
    width = mask.sum() / max(len(graph), 1)
    for walk in _walk_branches(graph):
        if _is_spur(walk, graph) and len(walk) <= MAX_SPUR_WIDTHS * width + 1:
            _prune_spur(walk, graph)
    walks = _route_through_peaks(_walk_branches(graph), graph, stride, width)
    return [
        Branch(_places(walk, stride), (len(graph[walk[0]]) > 2, len(graph[walk[-1]]) > 2)) for walk in walks
    ]


def _places(walk: list[int], stride: int) -> Floats:
    return np.asarray(np.column_stack(np.divmod(walk, stride)[::-1]) - 0.5)


def _build_graph(indices: NDArray[np.intp], stride: int) -> _Graph:
    """Neighbours touch by a side, or by a corner where no side leads there."""
    graph: _Graph = {index: [] for index in indices.tolist()}
    for index, linked in graph.items():
        others = [index + 1, index + stride]
        if index + stride not in graph:
            others += [index + stride + dx for dx in (-1, 1) if index + dx not in graph]
        for other in others:
            if other in graph:
                linked.append(other)
                graph[other].append(index)
    return graph


def _walk_branches(graph: _Graph) -> list[list[int]]:
    walks = [[index] for index, linked in graph.items() if not linked]
    seen: set[tuple[int, int]] = set()
    # Closed loops have no end to start from, so they come last.
    for start in sorted(graph, key=lambda index: len(graph[index]) == 2):
        for step in graph[start]:
            if (start, step) in seen:
                continue
            walk = [start, step]
            while len(linked := graph[walk[-1]]) == 2 and walk[-1] != start:
                walk.append(linked[linked[0] == walk[-2]])
            seen.update(pairwise(walk), pairwise(walk[::-1]))
            walks.append(walk)
    return walks


def _is_spur(walk: list[int], graph: _Graph) -> bool:
    free, forked = sorted((len(graph[walk[0]]), len(graph[walk[-1]])))
    return free == 1 and forked > 2


def _prune_spur(spur: list[int], graph: _Graph) -> None:
    fork, *rest = spur if len(graph[spur[0]]) > 2 else spur[::-1]
    graph[fork].remove(rest[0])
    for index in rest:
        del graph[index]


def _route_through_peaks(walks: list[list[int]], graph: _Graph, stride: int, width: float) -> list[list[int]]:
    """The two flanks of a sharp peak run together before its tip. Lead both of them there."""
    meeting = defaultdict(list)
    for walk in walks:
        for end in {walk[0], walk[-1]}:
            meeting[end].append(walk)
    for fork, three in meeting.items():
        if len(three) != 3 or not all(three):
            continue
        outward = [walk if walk[0] == fork else walk[::-1] for walk in three]
        ways = [np.diff(_places([fork, walk[: round(6 * width)][-1]], stride), axis=0)[0] for walk in outward]
        for k, tip in enumerate(outward):
            left, right = sorted((ways[k - 1], ways[k - 2]), key=lambda way: way[0])
            flanked = left[0] <= 0 <= right[0] and all(
                way[1] * ways[k][1] < 0 and abs(way[1]) > abs(way[0]) for way in (left, right)
            )
            if flanked and len(graph[tip[-1]]) == 1 and len(tip) < MAX_PEAK_WIDTHS * width:
                three[k - 1][:], three[k - 2][:] = (tip[:0:-1] + outward[j] for j in (k - 1, k - 2))
                three[k].clear()
                break
    return [walk for walk in walks if walk]
