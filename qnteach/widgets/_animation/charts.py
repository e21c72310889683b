"""Charts that grow as the jobs move: a histogram, a lattice of states, and Little's area."""

import math
from collections.abc import Mapping, Sequence
from itertools import product

from matplotlib.ticker import MaxNLocator

from ..._display import show
from ..._model.trace import Trace
from ...plots._kit.style import GREY, INK
from .layout import NARROW
from .shapes import Json, Point, Shape, box, disc, path, shortened, text

_LEFT, _RIGHT, _TOP, _BASE = 40, NARROW - 8, 40, 214


def _ticks(low: float, high: float, most: int, whole: bool = False) -> list[float]:
    locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole)
    return [float(x) for x in locator.tick_values(low, high) if low <= x <= high]


class Histogram:
    """Bars for one or two series of shares, with a dash at each share that is expected.

    Args:
        series: Each one's ink, by its label.
        bins, step: How many bins there are, and how much of the axis each covers. The last holds
            all that lies beyond.
        whole: Whether the axis counts, so that its ticks belong under the middles of bars.
        expected: Shares for each series that has any.
    """

    def __init__(
        self,
        axis: str,
        series: Mapping[str, str],
        bins: int,
        step: float,
        expected: Sequence[Sequence[float]],
        *,
        whole: bool,
        source: str = "predicted",
    ) -> None:
        self.series, self.bins, self.step, self.expected = series, bins, step, expected
        self.axis, self.whole, self.source = axis, whole, source
        self._pitch = (_RIGHT - _LEFT) / bins

    def bin(self, value: float) -> int:
        return min(int(value / self.step), self.bins - 1)

    def x(self, value: float) -> float:
        return min(_LEFT + self._pitch * (value + self.whole / 2) / self.step, _RIGHT)

    def frame(self) -> Json:
        shapes = [
            path([(_LEFT, _BASE), (_RIGHT, _BASE)], stroke=0.6, width=1),
            text(((_LEFT + _RIGHT) / 2, _BASE + 34), self.axis, GREY, anchor="middle"),
        ]
        last = (self.bins - 1) * self.step
        for value in _ticks(0, last * 0.9, 6, self.whole):
            at = (self.x(value), _BASE + 13)
            shapes.append(text(at, show(value), GREY, anchor="middle"))
        shapes.append(text((_RIGHT, _BASE + 13), f"{show(last, 3)}+", GREY, anchor="end"))
        x = float(_LEFT)
        for label, ink in self.series.items():
            shapes += [box((x, 8), (11, 11), ink, radius=2, fill=0.7), text((x + 16, 14), label)]
            x += 30 + 6.6 * len(label)
        if any(map(len, self.expected)):
            shapes += [path([(x, 14), (x + 12, 14)], INK, width=2), text((x + 17, 14), self.source)]
        return {"size": (NARROW, _BASE + 46), "shapes": shapes}

    def bars(self, counts: Sequence[Sequence[float]]) -> list[Shape]:
        """The bars for these counts. While they are few, a bar may be cut off at the top."""
        shares = [[count / (sum(each) or 1) for count in each] for each in counts]
        known = [share for each in self.expected for share in each]
        tallest = 1.2 * max(known) if known else max(map(max, shares))
        top = next((t for t in (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8) if t >= tallest > 0), 1.0)
        shapes = []
        for share in (top / 2, top):
            y = _BASE - (_BASE - _TOP) * share / top
            shapes.append(path([(_LEFT, y), (_RIGHT, y)], stroke=0.2, width=1))
            shapes.append(text((_LEFT - 5, y), f"{100 * share:.3g}%", GREY, anchor="end"))
        width = 0.84 * self._pitch / len(shares)
        for s, (ink, each) in enumerate(zip(self.series.values(), shares, strict=True)):
            for i, share in enumerate(each):
                x = _LEFT + self._pitch * (i + 0.08) + s * width
                if height := (_BASE - _TOP) * min(share / top, 1.04):
                    shapes.append(box((x, _BASE - height), (width, height), ink, fill=0.7))
                if len(self.expected[s]):
                    y = _BASE - (_BASE - _TOP) * self.expected[s][i] / top
                    shapes.append(path([(x + 0.5, y), (x + width - 0.5, y)], INK, width=2))
        return shapes

    def mark(self, value: float, label: str, level: int) -> list[Shape]:
        """A labelled upright line, such as a percentile."""
        x, y = self.x(value), _TOP + 14 + 18 * level
        side, anchor = (-4, "end") if x > _RIGHT - 50 else (4, "start")
        return [
            path([(x, y - 7), (x, _BASE)], INK, stroke=0.6, width=1),
            text((x + side, y), label, anchor=anchor, backed=True),
        ]

    def beneath(self, value: float) -> Point:
        return self.x(value), _BASE


class Lattice:
    """The states of a closed network of two or three devices: a row, or a triangle.

    A disc's area is the share of the time spent in its state, and a ring's is the share expected.
    """

    def __init__(
        self,
        names: Sequence[str],
        inks: Sequence[str],
        jobs: int,
        expected: Mapping[tuple[int, ...], float],
        source: str,
    ) -> None:
        self.names, self.inks, self.expected, self.source = names, inks, expected, source
        self.jobs, self.gap = (
            jobs,
            (NARROW - 20) / (jobs + 1) if len(names) == 2 else 300 / (jobs + 0.6),
        )
        side, reach = (
            self.gap * jobs,
            min((0.46 if len(names) == 2 or jobs > 3 else 0.3) * self.gap, 52),
        )
        left, top = (NARROW - side) / 2, 52 + reach
        corners = [(left, top), (left + side, top)]
        if len(names) == 3:
            low = top + 0.8 * side
            corners = [(NARROW / 2, top), (left, low), (left + side, low)]
        self.corners, self.reach = corners, reach
        self.spots: dict[tuple[int, ...], Point] = {}
        for state in states(jobs, len(names)):
            x, y = (sum(n * c[i] for n, c in zip(state, corners, strict=True)) for i in (0, 1))
            self.spots[state] = (x / jobs, y / jobs)
        self._full = min(1.25 * max(expected.values(), default=0.8), 1)

    def _radius(self, share: float) -> float:
        return self.reach * math.sqrt(min(share / self._full, 1.3))

    def frame(self) -> Json:
        shapes = [disc((14, 14), 6, self.inks[0], fill=0.45), text((26, 14), "share of the time")]
        if self.expected:
            shapes += [disc((156, 14), 6, INK, stroke=0.8), text((168, 14), self.source)]
        for a, b in product(self.spots, repeat=2):
            if a < b and sum(abs(m - n) for m, n in zip(a, b, strict=True)) == 2:
                shapes.append(path([self.spots[a], self.spots[b]], stroke=0.25, width=1))
        row = len(self.names) == 2
        for state, (x, y) in self.spots.items():
            shapes.append(disc((x, y), 2, GREY, fill=0.8))
            if state in self.expected:
                ring = self._radius(self.expected[state])
                shapes.append(disc((x, y), ring, INK, stroke=0.8, width=1.2))
            if self.gap > (48 if row else 80):
                below = self.reach if row else self._radius(self.expected.get(state, 0.2))
                at, label = (x, y + max(below, 6) + 11), f"({', '.join(map(str, state))})"
                shapes.append(text(at, label, GREY, anchor="middle", backed=True))
        bottom = self.corners[-1][1] + self.reach + (32 if row or self.gap > 80 else 14)
        ends = [((8, bottom), "start"), ((NARROW - 8, bottom), "end")]
        labels = ends if row else [((NARROW / 2, 40), "middle"), *ends]
        for name, ink, (at, anchor) in zip(self.names, self.inks, labels, strict=True):
            shapes.append(text(at, f"all at {shortened(name, 16)}", ink, anchor=anchor, bold=True))
        return {"size": (NARROW, bottom + 12), "shapes": shapes}

    def discs(self, seconds: Mapping[tuple[int, ...], float]) -> list[Shape]:
        total = sum(seconds.values())
        return [
            disc(self.spots[state], self._radius(time / total), self.inks[0], fill=0.45)
            for state, time in seconds.items()
        ]


def states(jobs: int, devices: int) -> list[tuple[int, ...]]:
    """Every way of spreading the jobs over the devices."""
    return [n for n in product(range(jobs, -1, -1), repeat=devices) if sum(n) == jobs]


def with_area(stage: Json, trace: Trace, ink: str) -> Json:
    """A stage with the graph of n(t) beneath it, whose area is revealed as the time passes."""
    width, above = stage["size"]
    left, right, top, base = 42, width - 20, above + 26, above + 176
    times, levels = (each.tolist() for each in trace.steps())
    start, end, most = times[0], times[-1], max(*levels, 1)

    def at(time: float, level: float) -> Point:
        x = left + (right - left) * (time - start) / (end - start)
        return x, base - (base - top) * level / most

    spells = zip(times, times[1:], levels, strict=False)
    steps = [point for a, b, n in spells for point in (at(a, n), at(b, n))]
    shapes = [
        text((left, top - 20), "jobs present; the shaded area is W", GREY),
        text(((left + right) / 2, base + 33), "time (s)", GREY, anchor="middle"),
        path(steps, stroke=0.45, width=1.2),
    ]
    for level in _ticks(0, most, 5, whole=True):
        line = [at(start, level), at(end, level)]
        shapes.append(path(line, stroke=0.15 if level else 0.6, width=1))
        shapes.append(text((left - 8, line[0][1]), show(level), GREY, anchor="end"))
    for time in _ticks(start, end, int(width / (70 if end < 1e5 else 160))):
        spot = (at(time, 0)[0], base + 13)
        shapes.append(text(spot, show(time, 6), GREY, anchor="middle"))
    area = [
        path([at(start, 0), *steps, at(end, 0)], ink, fill=0.3, stroke=0),
        path(steps, ink, width=2),
    ]
    reveal = {"shapes": area, "times": (start, end), "box": (left, top - 6, right, base)}
    return stage | {
        "size": (width, base + 44),
        "shapes": stage["shapes"] + shapes,
        "reveal": reveal,
    }
