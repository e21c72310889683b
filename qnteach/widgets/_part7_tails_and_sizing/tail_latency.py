"""The tail of a pool's response time, for one call and for a page that waits for many."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._model.network import Device, Network
from ..._solvers.solve import solve
from ...plots._kit.key import key_above
from ...plots._kit.style import BLUE, GREY, RED, holding
from ...plots._kit.tail import draw_tail
from .._kit import Reading, Widget, slider, steps

_SERVICE = 0.04
_LEAST_SHARE = 0.001
_BARS = ("call, mean", "call, p50", "call, p99", "page, p50", "page, p99")


def tail_latency() -> Widget:
    """Percentiles of an M/M/c pool with 40 ms of service, and of the slowest of several calls."""
    controls = {
        "utilization": slider("Utilization U", 0.05, 0.95, 0.75, step=0.05),
        "servers": steps("Cores m", [1, 2, 4, 8, 16, 32, 64], 8),
        "calls": steps("Calls for each page, k", [1, 2, 5, 10, 20, 50, 100], 1),
    }
    return Widget(
        "The tail",
        controls,
        _frame,
        _draw,
        question="A page waits for the slowest of 100 calls. How long does a typical page take?",
    )


def _frame(figure: Figure) -> list[Axes]:
    tail, bars = figure.subplots(1, 2, width_ratios=[3, 2])
    tail.set(xlabel="time t (ms)", ylabel="share that take longer than t", yscale="log")
    tail.set(ylim=(0.7 * _LEAST_SHARE, 1.3))
    tail.set_yticks([1, 0.5, 0.1, 0.01, 0.001], ["100%", "50%", "10%", "1%", "0.1%"])
    tail.minorticks_off()
    for share in (0.5, 0.01):
        tail.axhline(share, color=GREY, lw=1, ls=":")
    tail.plot([], [], color=BLUE, label="one call")
    tail.plot([], [], "--", color=RED, label="a page")
    key_above(tail)
    bars.set(xlabel="time (ms)", ylim=(len(_BARS) - 0.4, -0.6))
    bars.set_yticks(range(len(_BARS)), _BARS)
    return [tail, bars]


def _draw(axes: list[Axes], utilization: float, servers: int, calls: int) -> Reading:
    tail, bars = axes
    pool = Network([Device("cores", _SERVICE, servers=servers)])
    solved = solve(pool, arrival_rate=utilization * servers / _SERVICE)
    mean, p50, p99 = solved.response_time, solved.percentile(50), solved.percentile(99)
    page_p50, page_p99 = (solved.percentile(100 * share ** (1 / calls)) for share in (0.5, 0.99))
    ms = 1000 * np.array([mean, p50, p99, page_p50, page_p99])
    right = holding(500, 1.28 * ms)

    times = np.linspace(0, right, 60)
    within = np.array([solved.within(time / 1000) for time in times])
    for name, done, look, colour in (
        ("one call", within, "-", BLUE),
        ("a page", within**calls, "--", RED),
    ):
        draw_tail(tail, times, 1 - done, _LEAST_SHARE, ls=look, color=colour, label=name)
    tail.plot(ms[1:3], [0.5, 0.01], "o", color=BLUE, label="one call")
    tail.plot(ms[3:], [0.5, 0.01], "s", color=RED, mfc="none", ms=9, label="a page")
    bars.barh(range(len(ms)), ms, 0.6, color=[BLUE] * 3 + [RED] * 2)
    for row, value in enumerate(ms):
        bars.text(value + 0.02 * right, row, f"{value:,.0f}", va="center")
    for ax in axes:
        ax.set_xlim(0, right)

    page = (
        f" A page of {calls} calls has a median of {ms[3]:,.0f} ms and a p99 of {ms[4]:,.0f} ms."
        if calls > 1
        else ""
    )
    return Reading(
        f"A call takes {ms[0]:,.0f} ms on average. Its p99 is {ms[2]:,.0f} ms, which is "
        f"{p99 / mean:.1f} times the mean.{page}",
        mean=mean,
        p50=p50,
        p99=p99,
        page_p50=page_p50,
        page_p99=page_p99,
    )
