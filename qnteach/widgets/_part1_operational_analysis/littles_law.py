"""Little's law as one area, sliced two ways (Denning and Buzen 1978, section 3)."""

import itertools

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ..._display import show
from ..._model.trace import Trace
from ...plots._kit.style import INK, PALETTE
from ...systems._single_servers import serve
from .._kit import Reading, Widget, menu, slider

_SIZES = (1.5, 2.0, 0.5, 1.0, 0.25, 0.75)  # each job's service time, over the mean
_PERIOD = 30.0
_ORDERS = {"first come": "first", "last come": "last", "shortest first": "shortest"}


def littles_law() -> Widget:
    """Six jobs as bars, and the same bars fallen into a heap, whose outline is n(t)."""
    return Widget(
        "Little's law as an area",
        {
            "gap": slider("Time between arrivals (s)", 0.0, 4.0, 2.0, step=0.25),
            "service": slider("Mean service time (s)", 0.25, 4.0, 3.0, step=0.25),
            "order": menu("Order of service", _ORDERS),
        },
        _frame,
        _draw,
        question="Can a better order of service cut the response time but not the mean queue?",
        size=(900, 340),
    )


def _frame(figure: Figure) -> list[Axes]:
    jobs, heap = figure.subplots(1, 2)
    common = {"xlim": (0, _PERIOD), "ylim": (0, len(_SIZES) + 0.2), "xlabel": "time t (s)"}
    jobs.set(ylabel="job", title="Sliced by job: W = C × R", **common)
    jobs.set_yticks([i + 0.5 for i in range(len(_SIZES))], [str(i + 1) for i in range(len(_SIZES))])
    heap.set(ylabel="jobs present, n(t)", title="Sliced by time: W = T × N", **common)
    return [jobs, heap]


def _blocks(ax: Axes, blocks: list[tuple[float, float, int, int]]) -> None:
    """Rectangles one job high, each given as (from, to, level, job)."""
    corners = [[(a, y), (b, y), (b, y + 1), (a, y + 1)] for a, b, y, _ in blocks]
    colours = [PALETTE[job] for *_, job in blocks]
    # A white rim would hide a block that is narrower than itself.
    rims = ["white" if b - a > _PERIOD / 150 else PALETTE[job] for a, b, _, job in blocks]
    ax.add_collection(PolyCollection(corners, fc=colours, ec=rims, lw=0.5), autolim=False)


def _draw(axes: list[Axes], gap: float, service: float, order: str) -> Reading:
    arrivals = [gap * job for job in range(len(_SIZES))]
    completions = serve(arrivals, [service * size for size in _SIZES], order)
    trace = Trace(arrivals, completions, start=0.0, end=_PERIOD)
    stays = list(enumerate(zip(arrivals, completions, strict=True)))
    _blocks(axes[0], [(came, went, job, job) for job, (came, went) in stays])
    for job, (came, went) in stays:
        axes[0].text(went + 0.3, job + 0.5, f"{show(went - came, 3)} s", va="center", size=10)
    fallen = []
    for a, b in itertools.pairwise(sorted({*arrivals, *completions})):
        present = [job for job, (came, went) in stays if came <= a < went]
        fallen += [(a, b, level, job) for level, job in enumerate(present)]
    _blocks(axes[1], fallen)
    axes[1].step(*trace.steps(), where="post", color=INK, lw=1.5)
    n, r, x = trace.queue_length, trace.response_time, trace.throughput
    axes[1].axhline(n, color=INK, ls="--", lw=1.2)
    axes[1].text(_PERIOD, n + 0.1, f"mean\nN = {show(n, 3)}", ha="right", va="bottom")
    return Reading(
        f"Both pictures hold W = {show(trace.job_seconds)} job-seconds. Over C = {len(stays)} jobs "
        f"that is R = {show(r, 3)} s each; over T = {_PERIOD:.0f} s it is N = {show(n, 3)} jobs. "
        f"And X × R = {show(x, 3)} × {show(r, 3)} = {show(x * r, 3)}.",
        job_seconds=trace.job_seconds,
        queue_length=n,
        response_time=r,
        throughput=x,
    )
