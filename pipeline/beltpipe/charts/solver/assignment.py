"""Give every line its role and every line or area its name, at least total cost, and doubt the close calls.

It is a linear assignment problem: the rows are lines and areas, and the columns are labels, with private
columns for "no name" and "no data". It is solved once for each way to divide the frame into areas.
A decision's margin is what the best answer costs more when that decision is forbidden.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from beltpipe.charts.doubts import ChartDoubt
from beltpipe.charts.model import Floats, Text
from beltpipe.charts.solver import naming, roles
from beltpipe.charts.solver.labels import form_of
from beltpipe.charts.solver.naming import NEVER
from beltpipe.charts.solver.scales import Quantity, name_gain
from beltpipe.charts.solver.scene import Label, Scene
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.zones.areas import Area
from beltpipe.charts.zones.partitions import Partition, find_partitions, runs_along
from beltpipe.page import boxes
from beltpipe.page.doubts import Doubt

MIN_MARGIN = 1.0
# What it costs to have no name: a curve among several, a lone one, an unsure one or a border, and areas.
NAMELESS_CURVE = 5.5
NAMELESS_LONE = 3.0
NAMELESS_LINE = 2.0
NAMELESS_TINT = 3.0
NAMELESS_FACE = 0.5
LIKE_A_CURVE = 1.5  # a level line that costs less as data is drawn as the curves are, and likely named
NAMED_BORDER_COST = 3.0  # where lines cut the zones, few lines have names
SHARED_LABEL_COST = 2.0  # a legend entry, or a label with several leaders, names a second line
MAX_TITLE_GAIN = 1.5  # for a name that also heads a scale
AT_CURVE_COST = 3.0  # a label that costs less as the name of a curve stands right at it
MIN_REPORTED_SHARE = 0.015  # of the frame, for a tint with no name
MIN_NAME_LIKENESS = 0.75  # of two names of one family, such as VCE(sat) and VBE(sat)
# Names are assigned together. With this many in doubt, a picture was traced too badly to trust the rest.
MIN_SPREADING_DOUBTS = 3
UNNAMED, NO_DATA = -1, -2
_LOOK_ALIKES = str.maketrans("aecl", "oooi")

Item = TypeVar("Item", Stroke, Area)


@dataclass(frozen=True, eq=False)
class Named(Generic[Item]):
    item: Item
    label: Label | None
    doubts: tuple[str, ...]


@dataclass(frozen=True)
class Solution:
    curves: list[Named[Stroke]]
    zones: list[Named[Area]]
    other_lines: list[Stroke]  # leaders, guides and clutter
    doubts: tuple[str, ...]  # of the chart as a whole


@dataclass(frozen=True, eq=False)
class _Problem:
    partition: Partition
    costs: Floats  # a row for each line, then each area; a column for each label, then NO_DATA and UNNAMED
    shared: Floats  # the same for a second use of a label

    def solve(
        self, best: float, row: int | None = None, barred: Sequence[int] = ()
    ) -> tuple[float, NDArray[np.intp]]:
        """The total cost and each row's choice, with some choices barred for one row.

        An answer that cannot come within the margin of the `best` total is only a lower bound.
        """
        costs, shared = self.costs.copy(), self.shared.copy()
        if row is not None:
            costs[row, list(barred)] = shared[row, list(barred)] = NEVER
        count = costs.shape[1] - 2
        private = np.hstack([shared[:, :count], costs[:, count:]])
        matrix = np.hstack([costs[:, :count], np.where(np.eye(len(costs)), private.min(axis=1), 10 * NEVER)])
        rows, columns = np.arange(len(costs)), matrix.argmin(axis=1) if len(costs) else np.zeros(0, int)
        is_close = matrix[rows, columns].sum() + self.partition.cost < best + MIN_MARGIN
        if is_close and len(set(columns.tolist())) < len(columns):  # the import costs half a second
            from scipy.optimize import linear_sum_assignment

            rows, columns = linear_sum_assignment(matrix)
        choices = np.where(columns < count, columns, private.argmin(axis=1))
        total = float(matrix[rows, columns].sum()) + self.partition.cost
        return total, np.where(choices < count, choices, choices - count - 2)


def solve(scene: Scene, quantities: Sequence[Quantity]) -> Solution:
    """The curves and zones of a scene. `quantities` are those of its scales, whose titles may echo a name."""
    data = roles.data_costs(scene)
    unused = naming.unused_costs(scene)
    names = naming.line_costs(scene, data)
    for j, each in enumerate(scene.labels if len(quantities) > 1 else ()):
        unused[j] += min(max(name_gain(each.text.text, q) for q in quantities), MAX_TITLE_GAIN)
    answers: list[tuple[float, NDArray[np.intp], _Problem]] = []
    for partition in find_partitions(scene, data):
        problem = _pose(scene, partition, data, names, unused)
        answers.append((*problem.solve(answers[0][0] if answers else np.inf), problem))
        answers.sort(key=lambda answer: answer[0])
    total, choices, problem = answers[0]
    items: list[Stroke | Area] = [*scene.lines, *problem.partition.areas]
    labels = {item: scene.labels[c] if c >= 0 else None for item, c in zip(items, choices, strict=True)}
    zones = [area for area in problem.partition.areas if labels[area]]
    curves = [line for line, choice in zip(scene.lines, choices, strict=False) if choice != NO_DATA]
    zones += _nameless_zones(problem.partition, zones, curves, scene)
    # A label like those of the zones names no border.
    forms = {form_of(label.text) for zone in zones if (label := labels[zone])}
    for row, line in enumerate(scene.lines):
        if (label := labels[line]) and form_of(label.text) in forms and runs_along(line, zones, scene.frame):
            labels[line], choices[row] = None, UNNAMED
    free = [curve for curve in curves if not runs_along(curve, zones, scene.frame)]

    def judge(item: Stroke | Area) -> tuple[str, ...]:
        needs_name = item in zones or (item in free and len(free) > 1)
        return tuple(_doubt_choice(problem, items.index(item), total, choices, scene, needs_name))

    nearest = names[[line in curves for line in scene.lines]].min(axis=0, initial=NEVER)
    at_curves = [label for label, cost in zip(scene.labels, nearest, strict=True) if cost < AT_CURVE_COST]
    used = [*map(labels.get, curves), *map(labels.get, zones)]
    doubts = list(_doubt_leftovers(scene, used, at_curves, bool(zones)))
    if len(answers) > 1 and answers[1][0] - total < MIN_MARGIN:
        named = [sum(choice >= 0 for choice in each[1][len(scene.lines) :]) for each in answers[:2]]
        if named[0] != named[1]:
            doubts.append(Doubt(ChartDoubt.ROLE, scene.frame, "its labels may name its lines or its areas"))
    for row, line in enumerate(scene.lines):
        is_large = boxes.diagonal(line.bbox) > 2 * roles.EVEN_SIZE * boxes.diagonal(scene.frame)
        is_left_out = line not in curves and not runs_along(line, zones, scene.frame)
        if is_large and is_left_out and problem.solve(total, row, [NO_DATA])[0] - total < MIN_MARGIN:
            doubts.append(Doubt(ChartDoubt.MISSING, line.bbox, "a line that was left out may be a curve"))
    parts: list[Stroke | Area] = [*(curve for curve in curves if not curve.label), *zones]
    judged = {item: judge(item) for item in parts}
    if scene.grain and sum(map(bool, judged.values())) >= MIN_SPREADING_DOUBTS:
        spread = Doubt(
            ChartDoubt.NAME, scene.frame, "its name may be misplaced, as several others are in doubt"
        )
        judged = {item: own or (spread,) for item, own in judged.items()}
    return Solution(
        [Named(curve, labels[curve], judged.get(curve, ())) for curve in curves],
        [Named(zone, labels[zone], judged[zone]) for zone in zones],
        [line for line in scene.lines if line not in curves],
        tuple(doubts),
    )


def _pose(scene: Scene, partition: Partition, data: Floats, names: Floats, unused: Floats) -> _Problem:
    """The cost matrix for one way to divide the frame. Using a label saves what it costs unused."""
    is_sure = data < 0
    is_border = np.array([runs_along(line, partition.areas, scene.frame) for line in scene.lines], dtype=bool)
    nameless = np.where(
        is_sure & ~is_border, NAMELESS_CURVE if is_sure.sum() > 1 else NAMELESS_LONE, NAMELESS_LINE
    )
    nameless[np.array([line.level for line in scene.lines], bool) & ~is_sure & (data < LIKE_A_CURVE)] += 1.5
    tints = [area for area in partition.areas if area.tint]
    nameless[[runs_along(line, tints, scene.frame) for line in scene.lines]] = NAMELESS_FACE
    names = names + NAMED_BORDER_COST * is_border[:, None] * (partition.cost > 0)
    lines = np.column_stack([data[:, None] + names, nameless, data + nameless])
    lines[[bool(line.label) for line in scene.lines], :-2] = NEVER
    blank = [(NEVER, NAMELESS_TINT if area.tint else NAMELESS_FACE) for area in partition.areas]
    areas = np.column_stack([naming.area_costs(scene, partition.areas, data), np.reshape(blank, (-1, 2))])
    areas[:, :-2] -= areas[:, -1:] - NAMELESS_FACE
    areas[:, -1] = NAMELESS_FACE * np.array([not area.tint for area in partition.areas])
    costs = np.vstack([lines, areas])
    is_shareable = [label.is_in_legend or len(label.leaders) > 1 for label in scene.labels]
    shared = np.where([*is_shareable, False, False], costs + SHARED_LABEL_COST, NEVER)
    shared[np.flatnonzero(~is_sure)] = NEVER
    return _Problem(partition, costs - np.append(unused, (0, 0)), shared)


def _nameless_zones(
    partition: Partition, named: list[Area], curves: list[Stroke], scene: Scene
) -> list[Area]:
    """The tints with no name that are zones even so: beside named tints, or with no curve but their edges."""
    least = MIN_REPORTED_SHARE * boxes.area(scene.frame)
    tints = [area for area in partition.areas if area.tint and area not in named and area.shape.area > least]
    slanted = {area.tint for area in tints if area.shape.area < 0.9 * area.shape.envelope.area}
    are_all = len(slanted) > 1 and all(runs_along(curve, tints, scene.frame) for curve in curves)
    return tints if are_all or any(area.tint for area in named) else []


def _doubt_choice(
    problem: _Problem, row: int, total: float, choices: NDArray[np.intp], scene: Scene, needs_name: bool
) -> Iterator[Doubt]:
    """Doubt one row's name and role where the best answer without them costs little more."""
    count, choice = len(scene.lines), int(choices[row])
    box = scene.lines[row].bbox if row < count else problem.partition.areas[row - count].shape.bounds
    if (
        row < count
        and problem.solve(total, row, [*range(len(scene.labels)), UNNAMED])[0] - total < MIN_MARGIN
    ):
        yield Doubt(
            ChartDoubt.ROLE, box, "it may be no curve, but a guide line, a leader or part of a drawing"
        )
    if choice < 0:
        if needs_name:
            yield Doubt(ChartDoubt.NAME, box, "its name was not found")
        return
    text = scene.labels[choice].text
    if text.doubts:
        yield Doubt(ChartDoubt.NAME, text.bbox, f"its name may be misread: {text.doubts[0]}")
    elif twin := _find_look_alike(text, scene, choices):
        yield Doubt(ChartDoubt.NAME, text.bbox, f"its name may be misread: a note spells it {twin!r}")
    same = [j for j, label in enumerate(scene.labels) if label.text.text == text.text]
    cost, others = problem.solve(total, row, [*same, NO_DATA])
    if cost - total >= MIN_MARGIN:
        return
    if others[row] >= 0:
        if not needs_name and form_of(scene.labels[others[row]].text) != form_of(text):
            return  # either text describes a lone curve
        yield Doubt(
            ChartDoubt.NAME, text.bbox, f"its name may as well be {scene.labels[others[row]].text.text!r}"
        )
    elif choice in others:
        yield Doubt(ChartDoubt.NAME, text.bbox, "its name stands as near to another curve")
    elif needs_name:
        yield Doubt(ChartDoubt.NAME, text.bbox, "its name stands far from it, and may be a note")


def _find_look_alike(name: Text, scene: Scene, choices: NDArray[np.intp]) -> str:
    """A word of the notes that differs from a name only by letters that OCR confuses, if none is the name."""
    notes = (label.text.text for j, label in enumerate(scene.labels) if j not in choices)
    words = {word for note in notes for word in note.split()} if name.ocr else set()
    twins = (
        word for word in sorted(words) if word.translate(_LOOK_ALIKES) == name.text.translate(_LOOK_ALIKES)
    )
    return "" if name.text in words else next(twins, "")


def _doubt_leftovers(
    scene: Scene, used: Sequence[Label | None], at_curves: Sequence[Label], has_zones: bool
) -> Iterator[Doubt]:
    """Doubt a chart with a label that names nothing, although it reads or stands like those that do."""
    named = [label for label in used if label]
    forms, texts = Counter(form_of(label.text, True) for label in named), {label.text.text for label in named}
    near = boxes.grow(scene.frame, boxes.diagonal(scene.frame) / 10)
    samples = [label.entry.bbox for label in named if label.entry and label.entry.is_aligned]

    def is_missed(label: Label) -> bool:
        if label.entry and label.entry.is_aligned and boxes.encloses(near, label.entry.bbox):
            gaps = (boxes.box_gap(label.entry.bbox, box) for box in samples)
            return min(gaps, default=0) < 8 * label.text.line_height
        is_kin = not label.marks_point and forms[form_of(label.text, True)] >= max(
            0.35 * max(forms.values(), default=1), 1
        )
        is_inside = boxes.holds(scene.frame, boxes.centre(label.text.bbox))
        for name in (other.text for other in named if scene.grain):  # a picture can hide a curve in its grid
            is_next = boxes.box_gap(name.bbox, label.text.bbox) < 2 * name.line_height
            is_alike = SequenceMatcher(None, name.text, label.text.text).ratio() > MIN_NAME_LIKENESS
            is_alike |= name.text.split()[1:] == label.text.text.split()[1:] != []
            if (is_kin and is_next) or (is_inside and is_alike):
                return True
        return is_kin and (label in at_curves or is_inside)

    spare = [label.text for label in scene.labels if label.text.text not in texts and is_missed(label)]
    # A curve with no name is doubted already, and accounts for one spare label.
    if len(spare) > (0 if has_zones else used.count(None)):
        listed = list(dict.fromkeys(repr(text.text) for text in spare))
        sentence = f"no {'zone' if has_zones else 'curve'} was found for {', '.join(listed[:3])}"
        yield Doubt(
            ChartDoubt.MISSING, boxes.union(t.bbox for t in spare), sentence + " …" * (len(listed) > 3)
        )
    if scene.bars:
        yield Doubt(ChartDoubt.MISSING, boxes.union(scene.bars), "it has bars, which are not read")
