"""The numbered scales of a page: rows and columns of tick labels, each with its ticks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from beltpipe.charts import geometry
from beltpipe.charts.calibrate import STRAY_HEIGHTS, STRAY_STEPS, AxisFit, fit_axis
from beltpipe.charts.model import Floats, Text
from beltpipe.charts.numbers import has_unit, is_number, readings
from beltpipe.charts.vector.rules import Lines, Rules
from beltpipe.documents.grid import Box

# In text heights: how well the labels of one scale line up, and how far their ticks may be.
ALIGNED_HEIGHTS = 0.45
MAX_TICK_DISTANCE_HEIGHTS = 4.5
MAX_STRAYS_IN_A_ROW = 2
MAX_TICK_PT = 7.0
# A scale's line may run on past its last label by this many steps.
MAX_OVERRUN_STEPS = 2.0


@dataclass(frozen=True, eq=False)
class Ruler:
    """A scale where it stands on the page."""

    fit: AxisFit
    labels: tuple[Text, ...]  # outvoted ones too
    reach: tuple[float, float]  # the ends of its line
    line_at: float | None  # where its line stands, if it has one
    ticked: bool = False  # its labels stand at the ends of ticks or grid lines
    given: bool = False  # calibrated by a hint

    @property
    def horizontal(self) -> bool:
        return self.fit.axis.horizontal

    @cached_property
    def bbox(self) -> Box:
        return geometry.union(label.bbox for label in self.labels)

    @cached_property
    def band(self) -> tuple[float, float]:
        """The strip that the labels fill, across the scale."""
        return geometry.span(self.bbox, not self.horizontal)

    @cached_property
    def height(self) -> float:
        return _height(self.labels)

    @cached_property
    def step(self) -> float:
        """The widest distance from one label to the next."""
        return float(np.diff([_middle(label, self.horizontal) for label in self.labels]).max())

    @property
    def labelled(self) -> tuple[float, float]:
        (start, _), (end, _) = self.fit.axis.anchors
        return min(start, end), max(start, end)


def find_rulers(words: Sequence[Text], rules: Rules) -> list[Ruler]:
    numbers = [word for word in words if is_number(word.text, word.ocr)]
    kinds = (_with_units(words), numbers)
    return [ruler for horizontal in (True, False) for ruler in _rulers(kinds, rules, horizontal)]


def _with_units(words: Sequence[Text]) -> list[Text]:
    """Labels such as 10 kHz, as one word or two, and the zeros that go with them."""
    labels = [word for word in words if has_unit(word.text)]
    for number, unit in pairwise(words):
        close = geometry.box_gap(number.bbox, unit.bbox) < 0.7 * geometry.text_height(number)
        if (
            close
            and number.text[-1].isdigit()
            and unit.text[0].isalpha()
            and has_unit(number.text + unit.text)
        ):
            bbox = geometry.union([number.bbox, unit.bbox])
            labels.append(replace(number, text=f"{number.text} {unit.text}", bbox=bbox))
    bare = [w for w in words if w.text == "0" and not any(geometry.encloses(t.bbox, w.bbox) for t in labels)]
    return labels + bare


def _rulers(kinds: Sequence[Sequence[Text]], rules: Rules, horizontal: bool) -> list[Ruler]:
    groups = [group for labels in kinds for group in _aligned(labels, horizontal)]
    runs = dict.fromkeys(run for group in groups for run in _runs(group, rules, horizontal))
    rulers: list[Ruler] = []
    taken: set[tuple[float, float]] = set()
    for run in sorted(runs, key=lambda run: (-len(run), -sum(len(label.text) for label in run))):
        if taken.isdisjoint(label.bbox[:2] for label in run) and (ruler := _ruler(run, rules, horizontal)):
            rulers.append(ruler)
            taken.update(label.bbox[:2] for label in ruler.fit.labels)
    return [_parted(ruler, rulers, rules) for ruler in rulers]


def _height(labels: Sequence[Text]) -> float:
    return float(np.median([geometry.text_height(label) for label in labels]))


def _middle(label: Text, horizontal: bool) -> float:
    return geometry.centre(label.bbox)[not horizontal]


def _aligned(numbers: Sequence[Text], horizontal: bool) -> list[tuple[Text, ...]]:
    """Groups of labels that share one edge, or their middles."""
    groups: dict[tuple[Text, ...], None] = {}
    for share in (1.0, 0.0, 0.5):
        edges = [(np.interp(share, (0, 1), geometry.span(n.bbox, not horizontal)), n) for n in numbers]
        lines: list[list[tuple[float, Text]]] = []
        for edge, label in sorted(edges, key=lambda pair: pair[0]):
            height = geometry.text_height(label)
            for line in reversed(lines[-4:]):
                alike = 0.77 < height / max(geometry.text_height(line[0][1]), 1e-9) < 1.3 or label.ocr
                if alike and edge - line[len(line) // 2][0] <= ALIGNED_HEIGHTS * height:
                    line.append((edge, label))
                    break
            else:
                lines.append([(edge, label)])
        for line in lines:
            groups[tuple(sorted((n for _, n in line), key=lambda n: _middle(n, horizontal)))] = None
    return [group for group in groups if len(group) > 1]


def _runs(group: Sequence[Text], rules: Rules, horizontal: bool) -> Iterator[tuple[Text, ...]]:
    """Split a line of labels into scales: panels side by side share a line."""
    if len(group) < 2:
        return
    first, last = _longest_run(group, horizontal)
    if last - first < 2:
        ticked = [label for label in group if _is_ticked(label, rules, horizontal)]
        yield from pairwise(ticked)
        return
    before, after = (
        list(_runs(group[:first], rules, horizontal)),
        list(_runs(group[last + 1 :], rules, horizontal)),
    )
    others = {label for run in before + after for label in run}
    step = (_middle(group[last], horizontal) - _middle(group[first], horizontal)) / (last - first)

    def is_misprint(k: int, neighbour: int) -> bool:
        # A 0 that stands a little off is the one that both axes share.
        if not 0 <= k < len(group) or group[k] in others or last - first < 3 or group[k].text == "0":
            return False
        gap = abs(_middle(group[k], horizontal) - _middle(group[neighbour], horizontal))
        return 0.8 * step < gap < 1.2 * step and _is_ticked(group[k], rules, horizontal)

    yield tuple(group[first - is_misprint(first - 1, first) : last + 1 + is_misprint(last + 1, last)])
    yield from before + after


def _longest_run(group: Sequence[Text], horizontal: bool) -> tuple[int, int]:
    """The first and last of the most labels that lie on one scale, with few strays between them."""
    centres = np.array([_middle(label, horizontal) for label in group])
    tolerance = min(STRAY_HEIGHTS * _height(group), STRAY_STEPS * float(np.median(np.diff(centres))))
    best = (0, 0, 0)
    for reading in readings([label.text for label in group], any(label.ocr for label in group)):
        values = np.array(reading.values, dtype=float)
        options = [values, np.log(np.where(values > 0, values, np.nan))]
        for zero in (
            np.flatnonzero(values[1:-1] == 0)[:4] + 1 if group[0].ocr else ()
        ):  # OCR loses minus signs
            options.append(np.abs(values) * np.sign(np.arange(len(values)) - zero))
        for levels in options:
            best = max(best, _agreeing(levels, centres, tolerance), key=lambda run: run[0])
            if best[0] == len(group):
                return best[1:]
    return best[1:]


def _agreeing(levels: Floats, centres: Floats, tolerance: float) -> tuple[int, int, int]:
    count = len(levels)
    pairs = [(k, k + gap) for gap in (1, 2, 3, 5, 8, 13, 21, count - 1) for k in range(count - gap)]
    a, b = np.array(pairs).T
    with np.errstate(all="ignore"):
        slope = (centres[b] - centres[a]) / (levels[b] - levels[a])
        misses = np.abs(centres[a, None] + slope[:, None] * (levels - levels[a, None]) - centres)
    agree = misses < tolerance
    best = (0, 0, 0)
    for row in np.argsort(-agree.sum(axis=1), kind="stable")[:20]:
        members = np.flatnonzero(agree[row])
        for run in np.split(members, np.flatnonzero(np.diff(members) > MAX_STRAYS_IN_A_ROW + 1) + 1):
            if len(run) > max(best[0], 2) and len(run) > 0.6 * (run[-1] - run[0] + 1):
                best = (len(run), int(run[0]), int(run[-1]))
    return best


def _tick_distance(label: Text, rules: Rules, horizontal: bool) -> float:
    """How far off the nearest line is that points at the label: negative before it, infinite for none."""
    lines = rules.along(not horizontal)
    (start, end), (low, high) = (
        geometry.span(label.bbox, horizontal),
        geometry.span(label.bbox, not horizontal),
    )
    slack = (1.0 if label.angle_deg % 90 else 0.3) * geometry.text_height(label)
    # The strokes of a label drawn as outlines are not its tick.
    own = (lines.start > low - 0.15 * (high - low)) & (lines.end < high + 0.15 * (high - low))
    pointing = np.flatnonzero((lines.at > start - slack) & (lines.at < end + slack) & ~own)
    if not len(pointing):
        return np.inf
    distances = lines.distance_to(low, high)[pointing]
    k = pointing[distances.argmin()]
    return float(np.copysign(distances.min() + 1e-6, lines.start[k] + lines.end[k] - low - high))


def _is_ticked(label: Text, rules: Rules, horizontal: bool) -> bool:
    return abs(_tick_distance(label, rules, horizontal)) < 2 * geometry.text_height(label)


def _marks(run: Sequence[Text], rules: Rules, horizontal: bool) -> list[list[float]]:
    """The lines that end near the labels, on their one side: first the ticks alone, then the grid too."""
    height = _height(run)
    distances = np.array([_tick_distance(label, rules, horizontal) for label in run])
    distances = distances[np.abs(distances) < MAX_TICK_DISTANCE_HEIGHTS * height]
    if len(distances) < max(2, 0.4 * len(run)):
        return []
    side = 1 if np.median(distances) > 0 else -1
    edge = float(np.median([geometry.span(label.bbox, not horizontal)[side > 0] for label in run]))
    lines = rules.along(not horizontal)
    rooms = (np.quantile(np.abs(distances), 0.25) + 0.2 * height, np.median(np.abs(distances)) + height)
    strips = (sorted((edge + side * 0.1 * height, edge + side * room)) for room in rooms)
    return [lines.at[lines.distance_to(*strip) == 0].tolist() for strip in strips]


def _is_regular(run: Sequence[Text]) -> bool:
    """Whether the labels rise by equal steps or factors, which a table's numbers seldom do."""
    for reading in readings([label.text for label in run], run[0].ocr):
        values = np.array(reading.values, dtype=float)
        with np.errstate(all="ignore"):
            for steps in (np.diff(values), np.diff(np.log(values))):
                if len(steps) > 1 and np.isclose(steps, np.median(steps), rtol=0.01, atol=0).mean() > 0.55:
                    return True
    return False


def _fit(run: Sequence[Text], rules: Rules, horizontal: bool) -> AxisFit | None:
    regular = _is_regular(run)
    fits = []
    for marks in _marks(run, rules, horizontal) or ([[]] if regular else []):
        fit = fit_axis(run, marks, horizontal)
        if not fit:
            return None
        fits.append(fit)
        if fit.snapped == len(fit.labels) and not fit.doubts:
            break
    usable = [fit for fit in fits if fit.snapped or regular or len(fit.labels) > 5]
    return max(usable, key=lambda fit: (fit.snapped, -len(fit.doubts)), default=None)


def _ruler(run: Sequence[Text], rules: Rules, horizontal: bool) -> Ruler | None:
    fit = _fit(run, rules, horizontal)
    if not fit:
        return None
    ruler = Ruler(fit, tuple(run), (0, 0), None)
    ticks = _ticks(ruler, rules)
    ruler = _along_its_line(
        replace(ruler, ticked=len(ticks.at) >= max(2, 0.7 * len(fit.labels))), ticks, rules
    )
    # Any two numbers lie on some scale, and three often do.
    if len(fit.labels) == 2:
        return ruler if ruler.ticked and ruler.line_at is not None else None
    return ruler if fit.snapped or ruler.line_at is not None or len(fit.labels) > 3 else None


def _ticks(ruler: Ruler, rules: Rules) -> Lines:
    """For each label, the mark that stops just short of it. A line that runs past it is a table's rule."""
    lines, (low, high) = rules.along(not ruler.horizontal), ruler.band
    distances = lines.distance_to((low + high) / 2, (low + high) / 2)
    near = (distances > 0) & (lines.distance_to(low, high) < MAX_TICK_DISTANCE_HEIGHTS * ruler.height)
    near &= (lines.start < low - 0.2 * ruler.height) | (lines.end > high + 0.2 * ruler.height)
    found = []
    for position in ruler.fit.axis.position_of(ruler.fit.axis.ticks) if ruler.fit.snapped else ():
        options = np.flatnonzero(near & (np.abs(lines.at - position) <= ruler.fit.axis.error + 0.1))
        found += [options[distances[options].argmin()]] if len(options) else []
    return Lines(lines.at[found], lines.start[found], lines.end[found])


def _along_its_line(ruler: Ruler, ticks: Lines, rules: Rules) -> Ruler:
    """Without a line of its own, a scale reaches as far as the nearest grid line does."""
    start, end = ruler.labelled
    lines = rules.along(ruler.horizontal)
    distances = np.maximum(lines.at - ruler.band[1], ruler.band[0] - lines.at)
    limit = MAX_TICK_DISTANCE_HEIGHTS * ruler.height
    near = np.flatnonzero((lines.cover(start, end) > 0.8) & (distances < max((end - start) / 2, limit)))
    touched = [k for k in near if (ticks.distance_to(lines.at[k], lines.at[k]) < 1).sum() > len(ticks.at) / 2]
    near = np.array(touched) if touched else near
    if not len(near):
        return replace(ruler, reach=(start, end))
    nearest = near[distances[near].argmin()]
    beside = near[np.abs(lines.at[near] - lines.at[nearest]) < 2]
    low = np.clip(lines.start[beside].min(), start - MAX_OVERRUN_STEPS * ruler.step, start)
    high = np.clip(lines.end[beside].max(), end, end + MAX_OVERRUN_STEPS * ruler.step)
    line_at = float(lines.at[nearest]) if distances[nearest] < limit else None
    # A tick in line with the frame makes it look longer.
    across = rules.along(not ruler.horizontal)
    meets = across.distance_to(lines.at[nearest], lines.at[nearest]) < 1
    sides = across.at[meets & (across.end - across.start > 3 * MAX_TICK_PT)]
    low = min(sides[(sides > low - 1) & (sides < min(low + MAX_TICK_PT, start + 1))], default=low)
    high = max(sides[(sides < high + 1) & (sides > max(high - MAX_TICK_PT, end - 1))], default=high)
    return replace(ruler, reach=(float(low), float(high)), line_at=line_at)


def _parted(ruler: Ruler, rulers: Sequence[Ruler], rules: Rules) -> Ruler:
    """Panels that touch share one line; each scale stops at the rule between them."""
    low, high = ruler.reach
    across = rules.along(not ruler.horizontal)
    for other in rulers:
        apart = geometry.span_gap(ruler.labelled, other.labelled) > -1
        if other is ruler or not apart or geometry.span_gap(ruler.band, other.band) > 0:
            continue
        if geometry.span_gap(ruler.reach, other.reach) > -1:
            continue
        first, second = sorted((ruler.labelled, other.labelled))
        between = (across.at > first[1] - 1) & (across.at < second[0] + 1)
        between &= across.distance_to(*ruler.band) < MAX_TICK_DISTANCE_HEIGHTS * ruler.height
        lengths = np.where(between, across.end - across.start, 0)
        border = float(across.at[lengths.argmax()]) if between.any() else (first[1] + second[0]) / 2
        low, high = (low, min(high, border)) if first == ruler.labelled else (max(low, border), high)
    return replace(ruler, reach=(low, high))
