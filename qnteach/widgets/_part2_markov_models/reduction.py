"""A Markov chain reduced to its generating function, one step at a time."""

import functools
import itertools
from collections.abc import Hashable, Iterable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._display import Table
from ..._markov.chain import MarkovChain
from ..._markov.lecture import disk_and_tape
from ..._markov.steps import Reduction, Step
from ...plots._kit.chain import Graph, Scene
from ...plots._kit.graph_layout import WIDTH
from ...plots._kit.style import styled
from .._kit import Reading, Widget, menu, slider
from .._kit._stacking import NARROW

_MOST_PERMUTED = 3
_MOST_WITH_A_CHOICE = 8
_MOST_PREPARED = 30
_MOST_LISTED = 6
_MOST_ON_A_PHONE = 12
_HEADINGS = {
    "start": "the chain as given",
    "discard": "discard what cannot matter",
    "merge": "merge parallel edges",
    "loop": "remove the loop at state {}",
    "eliminate": "eliminate state {}",
}


def reduction(chain: MarkovChain | None = None, order: Iterable[Hashable] = ()) -> Widget:
    """Step through the reduction of a chain, with what each step changed marked in red.

    Args:
        chain: Any chain; by default a program that uses a disk and a tape. Weights
            that have no room in the picture are listed under it, the changed ones first.
        order: The states to eliminate first. A menu offers other orders for a small chain.
    """
    chain = disk_and_tape() if chain is None else chain
    if not isinstance(chain, MarkovChain):
        raise TypeError(f"chain is {chain!r}; it must be a MarkovChain")
    first = chain.reduce(order)
    ways = {first.order: first}
    ways |= {other: chain.reduce(other) for other in _orders(first) if other not in ways}
    with styled():
        graph = Graph(first[0], first.start, first.ends)
        if len(first.order) <= _MOST_WITH_A_CHOICE:  # typeset now, so that the slider need not
            for step in itertools.islice(itertools.chain(*ways.values()), _MOST_PREPARED):
                graph.scene(step)
    choices = list(ways.values())
    controls = {"step": slider("Step of the reduction", 0, max(1, max(map(len, choices)) - 1), 0)}
    if len(ways) > 1:
        labels = (", then ".join(map(repr, states)) for states in ways)
        controls["order"] = menu("Eliminate states", {text: i for i, text in enumerate(labels)})

    @functools.cache
    def slim() -> Graph:
        return Graph(first[0], first.start, first.ends, shape=graph.height / NARROW)

    def frame(figure: Figure) -> tuple[Axes, Graph]:
        narrow = round(100 * figure.get_figwidth()) == NARROW
        placed = slim() if narrow and len(graph.nodes) <= _MOST_ON_A_PHONE else graph
        return placed.frame(figure.subplots()), placed

    def draw(page: tuple[Axes, Graph], step: int, order: int = 0) -> Reading:
        ax, placed = page
        steps = choices[order]
        last = len(steps) - 1
        step = min(step, last)
        now = steps[step]
        scene = placed.draw(ax, now, f"Step {step} of {last}: {_heading(now)}")
        changed = sum(arrow.changed for arrow in now._arrows)
        sentence = f"{now.description} {_outcome(steps, step)}"
        numbers = {"rule": now.rule, "edges": len(now._arrows), "changed": changed}
        return Reading(sentence, _left_out(scene), **numbers)

    return Widget(
        "Reducing a Markov chain",
        controls,
        frame,
        draw,
        question="Which edges will the next step change, and what will their weights be?",
        size=(WIDTH, graph.height),
        slow=len(first.order) > _MOST_WITH_A_CHOICE,
    )


def _heading(step: Step) -> str:
    return _HEADINGS[step.rule].format(step.state)


def _orders(first: Reduction) -> Iterable[tuple[Hashable, ...]]:
    if len(first.order) <= _MOST_PERMUTED:
        return itertools.permutations(first.order)
    return [first.order[::-1]] * (len(first.order) <= _MOST_WITH_A_CHOICE)


def _outcome(steps: Reduction, step: int) -> str:
    arrows = steps[step]._arrows
    if step < len(steps) - 1:
        return f"There are {len(arrows)} edges; next, {_heading(steps[step + 1])}."
    if len(arrows) > 1:
        return "One edge is left for each end, and the generating function is their sum."
    text = steps[step]._label(arrows[0], False)
    return "One edge is left, and it is the generating function" + (
        f": G = {text}." if len(text) <= 120 else "."
    )


def _left_out(scene: Scene) -> Table | None:
    if not scene.unlabelled:
        return None
    rows = []
    for arrow in scene.unlabelled[:_MOST_LISTED]:
        short = arrow.weight.is_short or len(scene.curves) == 1
        text = scene.step._label(arrow, False) if short else "a ratio of long polynomials"
        rows.append([f"edge {arrow.source} → {arrow.target}", text[:79] + "…" * (len(text) > 79)])
    title = "Some weights that are not in the picture; chain.reduce()[step].edges has them all"
    return Table(["edge", "weight"], rows, title)
