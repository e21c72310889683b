"""A Markov chain, or a step of its reduction, as a graph with typeset weights.

Mathematics is slow to typeset, so each label is turned into outlines once and remembered.
"""

import functools
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from ..._markov.chain import MarkovChain
from ..._markov.reduction import first_step, reachable
from ..._markov.steps import Arrow, Reduction, Step
from ..._markov.typeset import has_ordinary_names
from ..._numbers import number
from .graph_layout import WIDTH, Box, arrange, arrowhead, find_room, route
from .picture import Picture
from .style import BLUE, GREY, INK, RED, Look, plain, styled

_MOST_LABELS = 24
_MOST_IN_CROWD = 8
_WIDEST_LABEL = 330
_SLIM = 600
_FAINT, _BLUSH, _ICE = "#B5B5B5", "#FFF3EA", "#E3F0F8"


@functools.lru_cache(maxsize=1024)
def _outline(text: str, size: float) -> tuple[Path, np.ndarray]:
    """A text's outline, centred on the origin, and half its width and height."""
    path = TextPath((0, 0), text if text.strip() else "?", size, FontProperties())
    corners = np.asarray(path.vertices)
    inked = corners[path.codes != Path.CLOSEPOLY]
    low, high = inked.min(axis=0), inked.max(axis=0)
    return Path(corners - (low + high) / 2, path.codes), (high - low) / 2


def _moved(path: Path, centre: np.ndarray) -> Path:
    return Path(path.vertices + centre, path.codes)


def _label(step: Step, arrow: Arrow, size: float) -> tuple[Path, np.ndarray] | None:
    """An edge's weight in outline, unless it is too long for a picture."""
    weight = arrow.weight
    if not weight.is_short:
        return None
    text = step._label(arrow, False)
    if len(text) > 110:
        return None
    widest = _WIDEST_LABEL * (2 if len(step._arrows) <= 2 else 1)
    typeset = has_ordinary_names(weight)
    maths = f"${step._label(arrow, True)}$".replace(r"$\frac", r"$\dfrac")
    try:
        path, half = _outline(maths if typeset else plain(text), size)
    except ValueError:  # a function that matplotlib's typesetter does not know
        path, half = _outline(plain(text), size)
    return (path, half + 5) if 2 * half[0] <= widest else None


@dataclass
class Scene:
    """One step, placed: a curve for each edge, and a label for those that have room."""

    step: Step
    curves: list[np.ndarray]
    heads: list[np.ndarray]
    labels: list[tuple[Path, Box, bool]] = field(default_factory=list)
    unlabelled: list[Arrow] = field(default_factory=list)


class Graph:
    """The states of a chain, which keep their places through all the steps of a reduction.

    With `shape`, a height over a width, the graph is drawn in to suit a phone. If that is taller
    than it is wide, the chain runs downwards.
    """

    def __init__(
        self, first: Step, start: Hashable, ends: tuple[Hashable, ...], shape: float | None = None
    ) -> None:
        links = [(arrow.source, arrow.target) for arrow in first._arrows]
        named = dict.fromkeys([*reachable(links, [start]), *(s for link in links for s in link)])
        states = [s for s in named if s not in ends] + [s for s in named if s in ends]
        if start in ends:
            states = list(named)
        centres, self.height = arrange(states, links)
        self.width, self.downwards = WIDTH, shape is not None and shape > 1
        if shape is not None:
            self.width, self.height = _SLIM, round(_SLIM * shape)
            centres = self._drawn_in(centres)
        self.start, self.ends = start, ends
        few = len(states) <= 6 or shape is not None  # a phone shrinks the type enough already
        self.sizes = (22, 17) if len(states) <= 4 else (17,) if few else (14,)
        radius = min(22, 520 / len(states))
        size = 19 if len(states) <= 4 or shape is not None else 15 if len(states) <= 12 else 12
        longest = 12 if len(states) <= 12 else max(3, 150 // len(states))
        self.nodes: dict[Hashable, Box] = {}
        self.names: dict[Hashable, Path] = {}
        for state, centre in zip(states, centres, strict=True):
            text = plain(" ".join(str(state).split()), longest)
            path, half = _outline(text, min(size, radius))
            self.nodes[state] = Box(centre, np.array([max(radius, half[0] + radius / 2), radius]))
            self.names[state] = _moved(path, centre)
        self.scene = functools.lru_cache(maxsize=128)(self._scene)

    def _drawn_in(self, centres: np.ndarray) -> np.ndarray:
        """The centres of the wide layout, moved to fit this page."""
        middle, spread = (centres.max(axis=0) + centres.min(axis=0)) / 2, np.ptp(centres, axis=0)
        places = (centres - middle) / np.maximum(spread, 1)
        if self.downwards:
            places = -places[:, ::-1]
        room = [self.width - (290 if self.downwards else 130), self.height - 150]
        return places * room + [self.width / 2, self.height / 2 - 20]

    def _curves(self, arrows: Sequence[Arrow]) -> list[np.ndarray]:
        """The edges, routed from left to right in the middle of a wide page and brought back."""
        turn = np.array([[0, -1], [-1, 0]]) if self.downwards else np.eye(2)
        height = self.width if self.downwards else self.height
        here, there = np.array([self.width, self.height]) / 2, np.array([WIDTH, height]) / 2
        nodes = {
            state: Box((node.centre - here) @ turn + there, abs(node.half @ turn))
            for state, node in self.nodes.items()
        }
        curves = route([(a.source, a.target) for a in arrows], nodes, height)
        return [(curve - there) @ turn + here for curve in curves]

    def _scene(self, step: Step) -> Scene:
        """The step in the largest type at which all its labels have room, or else the smallest."""
        for size in self.sizes:
            scene = self._placed(step, size)
            if not scene.unlabelled:
                break
        return scene

    def _placed(self, step: Step, size: float) -> Scene:
        arrows = step._arrows
        curves = self._curves(arrows)
        heads = [arrowhead(curve, 12 if len(arrows) <= 30 else 9) for curve in curves]
        scene = Scene(step, curves, heads)
        wanted = sorted(range(len(arrows)), key=lambda i: not arrows[i].changed)
        changed = sum(arrow.changed for arrow in arrows)
        room = len(arrows) if len(arrows) <= _MOST_LABELS else changed * (changed <= _MOST_IN_CROWD)
        live = {state for arrow in arrows for state in arrow[:2]}
        taken = [box for state, box in self.nodes.items() if state in live]
        taken += [Box(head.mean(axis=0), np.array([5, 5])) for head in heads[: 3 * _MOST_LABELS]]
        rings = (c for c, a in zip(curves, arrows, strict=True) if a.source == a.target)
        loops = np.vstack([np.empty((0, 2)), *rings])
        top = self.height - (4 if self.width == WIDTH else 14)  # clear of the heading
        for rank, i in enumerate(wanted):
            label, box = _label(step, arrows[i], size) if rank < room else None, None
            if label is not None:
                others = np.vstack([[[-99, -99]], *curves[:i], *curves[i + 1 :]])
                box = find_room(label[1], curves[i], others, taken, top, self.width)
            if label is None or box is None or box.covers(loops).any():
                scene.unlabelled.append(arrows[i])
                continue
            taken.append(box)
            scene.labels.append((_moved(label[0], box.centre), box, arrows[i].changed))
        return scene

    def frame(self, ax: Axes) -> Axes:
        """Make an axes fill its figure. On a wide page, one unit is a pixel."""
        ax.set_position((0, 0, 1, 1))
        ax.set(xlim=(0, self.width), ylim=(0, self.height))
        if self.width == WIDTH:
            ax.set_axis_off()
        else:  # a bare chart, since a widget keeps a drawing with no axis at its full width
            ax.set(xticks=[], yticks=[], frame_on=False)
        return ax

    def draw(self, ax: Axes, step: Step, heading: str) -> Scene:
        """Draw a step. What it changed is thick, red and boxed; states that are gone are faint."""
        scene, arrows = self.scene(step), step._arrows
        crowded = len(arrows) > 30
        inks = [RED if a.changed else _FAINT if crowded else GREY for a in arrows]
        widths = [(2.4 if a.changed else 1.2) / (1.4 if crowded else 1) for a in arrows]
        live = {state for arrow in arrows for state in arrow[:2]}
        shafts = [
            np.vstack([curve[np.hypot(*(curve - curve[-1]).T) > 7], head.mean(axis=0)])
            for curve, head in zip(scene.curves, scene.heads, strict=True)
        ]
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
        gone = [
            state
            for state, node in self.nodes.items()
            if state not in live and not any(box.meets(node) for _, box, _ in scene.labels)
        ]
        layers = [
            *self._states(gone, step, gone=True),
            LineCollection(shafts, colors=inks, linewidths=widths),
            PolyCollection(scene.heads, facecolors=inks, linewidths=0),
            *self._states([s for s in self.nodes if s in live], step, gone=False),
            PolyCollection(
                [box.centre + corners * box.half for _, box, _ in scene.labels],
                facecolors=[_BLUSH if changed else "white" for *_, changed in scene.labels],
                edgecolors=[RED if changed else "none" for *_, changed in scene.labels],
                linewidths=0.8,
            ),
            PathCollection([path for path, *_ in scene.labels], facecolors=INK, linewidths=0),
        ]
        for order, layer in enumerate(layers):
            layer.set_zorder(order)
            ax.add_collection(layer, autolim=False)
        size = 13 if self.width == WIDTH and len(heading) <= 70 else 11
        title: Look = {"va": "top", "weight": "bold", "size": size, "in_layout": False}
        ax.text(10, self.height - 8, plain(heading, 95), **title)
        if scene.unlabelled:
            note = f"Weights too long or too many to show: {len(scene.unlabelled)}"
            ax.text(self.width - 10, 8, note, ha="right", size=10, color=GREY)
        return scene

    def _states(self, states: list[Hashable], step: Step, gone: bool) -> list[PathCollection]:
        circle = Path.unit_circle()
        rims = [(s, self.nodes[s].half) for s in states]
        rims += [(s, half * 0.84) for s, half in rims if s in self.ends]
        ink = _FAINT if gone else BLUE
        outlines = PathCollection(
            [Path(circle.vertices * half + self.nodes[s].centre, circle.codes) for s, half in rims],
            facecolors=[_ICE if s == self.start else "white" for s, _ in rims],
            edgecolors=[RED if s == step.state else ink for s, _ in rims],
            linewidths=1.5,
            linestyles=":" if gone else "-",
        )
        names = [self.names[state] for state in states]
        return [outlines, PathCollection(names, facecolors=_FAINT if gone else INK, linewidths=0)]


@styled()
def chain(model: MarkovChain | Reduction, step: int = 0) -> Picture:
    """A Markov chain's graph, or the graph after one step of its reduction.

    The start is shaded and each end has a double rim. Edges that the step changed are thick and
    red. Up to 24 weights are typeset; `reduction[step].edges` has them all.

    Args:
        model: A chain, or what its `reduce()` returns.
        step: Which step of the reduction; -1 is the last.
    """
    if isinstance(model, MarkovChain) and step == 0:
        shown = first_step(model.transitions, model.dummies, "")
        graph, heading = Graph(shown, model.start, model.ends), ""
    elif isinstance(model, MarkovChain | Reduction):
        steps = model.reduce() if isinstance(model, MarkovChain) else model
        if number(step, "the step") not in range(-len(steps), len(steps)):
            raise ValueError(f"the step is {step}; it must be from 0 to {len(steps) - 1}")
        shown, graph = steps[int(step)], Graph(steps[0], steps.start, steps.ends)
        heading = f"Step {int(step) % len(steps)}. {shown.description}"
    else:
        raise TypeError(f"the model is {model!r}; it must be a MarkovChain or its reduction")
    edges = len(shown._arrows)
    summary = f"A graph of {len(graph.nodes)} states and {edges} edge{'s' * (edges != 1)}"
    picture = Picture(heading or summary, (WIDTH, graph.height))
    picture.figure.set_layout_engine("none")
    graph.draw(graph.frame(picture.ax), shown, heading)
    return picture
