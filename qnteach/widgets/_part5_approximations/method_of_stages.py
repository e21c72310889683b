"""A distribution fitted by stages, and what it does to Chandy and Sauer's cyclic queue."""

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._display import show
from ..._model.distributions import Exponential, Stages
from ..._model.skew import with_long_share
from ..._solvers.solve import solve
from ...plots._kit.style import BLUE, GREY
from ...plots._kit.tail import draw_tail
from ...systems._chandy_sauer_cycle import cyclic_queue
from .._kit import Reading, Widget, slider, steps

_CVS = [0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 7, 10]
_MEAN = 0.04
_LEAST_SHARE, _LONGEST_MS = 1e-5, 200_000


@lru_cache(maxsize=4096)
def _utilization(cv: float, share: float, jobs: int) -> float:
    network = cyclic_queue().replace("CPU", service=with_long_share(_MEAN, cv, share))
    return solve(network, jobs).utilization["CPU"]


def _busy(cv: float, share: float, jobs: int) -> float:
    return _utilization(cv, share if cv > 1 else 0.5, jobs)


def method_of_stages() -> Widget:
    """The stages that match a CV, the states that they cost, and the CPU utilization they give.

    The system is `systems.cyclic_queue`, solved by global balance.
    """
    shares = {f"{share}%": share / 100 for share in (5, 10, 25, 50, 75, 90, 95)}
    controls = {
        "cv": steps("CV of the CPU's times", _CVS, 5),
        "share": steps("Work in long bursts (CV > 1)", shares, 0.5),
        "jobs": slider("Jobs", 1, 8, 3),
    }
    ms = np.geomspace(1, _LONGEST_MS, 400)

    def frame(figure: Figure) -> list[Axes]:
        tail, busy = figure.subplots(1, 2)
        tail.set(xscale="log", yscale="log", xlim=(1, _LONGEST_MS), ylim=(0.5 * _LEAST_SHARE, 1.5))
        tail.set(xlabel="length of a CPU burst (ms)", ylabel="share that are longer")
        longer = 1 - Exponential(_MEAN).cdf(ms / 1000)
        draw_tail(tail, ms, longer, _LEAST_SHARE, ls="--", color=GREY, lw=1.5, label="exponential")
        tail.plot([], [], color=BLUE, label="fitted stages")
        tail.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
        busy.set(xscale="log", xlim=(0.09, 11), ylim=(45, 100), ylabel="CPU utilization (%)")
        busy.set_xticks([0.1, 0.3, 1, 3, 10], ["0.1", "0.3", "1", "3", "10"])
        busy.set_xlabel("CV of the CPU's times")
        return [tail, busy]

    def draw(axes: list[Axes], cv: float, share: float, jobs: int) -> Reading:
        fit = with_long_share(_MEAN, cv, share)
        assert isinstance(fit, Stages)
        longer = 1 - fit.cdf(ms / 1000)
        draw_tail(axes[0], ms, longer, _LEAST_SHARE, color=BLUE, label="fitted stages")
        exact, plain = _busy(cv, share, jobs), _busy(1, share, jobs)
        percent = [100 * _busy(each, share, jobs) for each in _CVS]
        axes[1].axhline(100 * plain, ls="--", color=GREY, lw=1.5)
        axes[1].text(10.5, 100 * plain + 1.5, "exponential", color=GREY, ha="right")
        axes[1].plot(_CVS, percent, color=BLUE, marker="o", ms=9, markevery=[_CVS.index(cv)])
        stages = 2 if cv > 1 else max(k for _, k, _ in fit.branches)
        if cv > 1:
            p, _, long = fit.branches[1]
            form = f"One burst in {show(1 / p, 3) if p > 0.002 else f'{1 / p:,.0f}'} takes "
            form += f"the long stage, of {1000 * long:,.0f} ms."
        else:
            form = f"It takes {stages} stages in a row." if stages > 1 else "It takes one stage."
        states = 1 + jobs * stages
        return Reading(
            f"{form} The chain has {states} states. The CPU is {exact:.1%} busy, "
            f"against {plain:.1%} with exponential times.",
            utilization=exact,
            stages=stages,
            states=states,
        )

    return Widget(
        "The method of stages",
        controls,
        frame,
        draw,
        question="Two workloads have the same mean and the same variance. Must they perform alike?",
        slow=True,
    )
