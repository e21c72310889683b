"""The three distributions of one queue, from evenly spaced arrivals to bursts."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._display import show
from ...plots._kit.queue import draw_queue
from ...plots._kit.style import INK, holding
from ...plots._part4_queue_distributions.observers import (
    OBSERVERS,
    draw_shares,
    observer_axes,
    outline_shares,
)
from ...systems._buzen_denning import bursty_queue
from .._kit import Reading, Widget, slider, toggle

_SHOWN, _SECONDS = 12, 100


def three_distributions() -> Widget:
    """What a clock, the arriving jobs and the completing jobs see of one queue of 10,000 jobs."""
    controls = {
        "burstiness": slider("Burstiness (0 even, 1 Poisson)", 0.0, 2.5, 0.0, step=0.1),
        "load": slider("Arrival rate (jobs/s)", 0.1, 0.9, 0.6, step=0.05),
        "constant": toggle("Every service takes exactly 1 s"),
    }
    return Widget(
        "Three distributions",
        controls,
        _frame,
        _draw,
        question="The server is busy 60% of the time. What share of the jobs find it busy?",
        size=(900, 384),
        ghost=False,
    )


def _frame(figure: Figure) -> list[Axes]:
    axes = list(figure.subplot_mosaic("ttt;oac", height_ratios=[2, 3]).values())
    axes[0].set(xlim=(0, _SECONDS), ylabel="jobs, n(t)")
    axes[0].set_xlabel("time t (s), with a tick for each arrival")
    observer_axes(axes[1:], _SHOWN, 1.02)
    for ax in axes[2:]:
        ax.text(0.98, 0.95, "outline: overall", ha="right", va="top", transform=ax.transAxes)
    return axes


def _draw(axes: list[Axes], burstiness: float, load: float, constant: bool) -> Reading:
    trace = bursty_queue(burstiness, load, constant_service=constant)
    start = trace.window(0, _SECONDS)
    draw_queue(axes[0], start)
    top = holding(_SHOWN, start.steps()[1])
    axes[0].set(ylim=(-top / 6, 1.03 * top), yticks=[0, top // 2, top])
    axes[0].plot(start.arrivals, np.full(start.arrival_count, -top / 12), "|", color=INK, ms=5)
    shares = {name: trace.distribution(name) for name in OBSERVERS}
    for ax, (name, (_, _, colour)) in zip(axes[1:], OBSERVERS.items(), strict=True):
        draw_shares(ax, shares[name][: _SHOWN + 1], colour)
        if name != "overall":
            outline_shares(ax, shares["overall"][: _SHOWN + 1])
    means = {name: float(np.arange(len(p)) @ p) for name, p in shares.items()}
    busy, waiting = trace.utilization, 1 - shares["arriver"][0]
    if abs(waiting - busy) < 0.02:
        verdict = "Arrivals see much what the clock sees"
    else:
        verdict = f"Arrivals have {'worse' if waiting > busy else 'better'} luck than the clock"
    beyond = sum(shares["arriver"][_SHOWN + 1 :])
    return Reading(
        f"{verdict}: the server is busy {busy:.0%} of the time, and {waiting:.0%} of them find it "
        f"busy. The mean queue is {show(means['overall'], 3)} jobs; arrivals find "
        f"{show(means['arriver'], 3)}, and completions leave {show(means['completer'], 3)}."
        + (f" {beyond:.0%} of arrivals find more than {_SHOWN}." if beyond >= 0.01 else ""),
        utilization=busy,
        found_busy=waiting,
        means=means,
    )
