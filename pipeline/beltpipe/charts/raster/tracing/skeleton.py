"""Thin ink to its skeleton, prune the spurs, and list the branches between ends and junctions."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from skimage.morphology import skeletonize

from beltpipe.charts.model import Floats, Mask

# In line widths: a shorter side branch is a bump on the line's edge.
MAX_SPUR_WIDTHS = 1.3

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
    walks = _walk_branches(graph)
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
