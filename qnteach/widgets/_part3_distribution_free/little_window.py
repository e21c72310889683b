"""Little's formula over a finite window, its error and the bound (Denning and Kahn, appendix)."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ... import _limits
from ..._bounds.little import example_log, little_error
from ..._display import show
from ..._model.events import checked_times
from ...plots._kit.style import BLUE, GREY, INK, PALE, RED, steady
from .._kit import Reading, Widget, slider


def little_window(
    arrivals: Iterable[float] | None = None, departures: Iterable[float] | None = None
) -> Widget:
    """Jobs that straddle the edges of a window, and what they do to Little's formula.

    Args:
        arrivals: Each job's arrival time, in seconds, for up to 2,000 jobs; by default a
            made-up log of 60.
        departures: The same jobs' departure times, in the same order.
    """
    came, went = _checked_log(arrivals, departures)
    first, span = float(came.min()), float(went.max() - came.min())
    step = steady(span / 250)
    span = step * np.ceil(span / step)
    lengths = np.linspace(span / 30, span, 30)
    height = steady(little_error(came, went, first, first + span).most_jobs)
    came, went, rows = came - first, went - first, np.arange(1, len(came) + 1)
    width = float(np.clip(170 / len(rows), 0.5, 6))

    def frame(figure: Figure) -> list[Axes]:
        left, right = figure.subplots(1, 2)
        left.hlines(rows, came, went, color=GREY, lw=width)
        left.set(xlim=(0, span), xlabel="time since the first arrival (s)")
        left.set(ylim=(0, len(rows) + 1), ylabel="job, in order of arrival")
        left.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        right.set(xlim=(-0.02 * span, 1.02 * span), xlabel="length of the window T (s)")
        right.set(ylabel="error λR − N (jobs)")
        right.set_yscale("asinh", linear_width=height / 5)  # a short window's bound dwarfs the rest
        right.minorticks_off()
        right.axhline(0, color=GREY, lw=0.8)
        right.text(0.98, 0.94, "shaded: the bound", ha="right", transform=right.transAxes)
        return [left, right]

    def draw(axes: list[Axes], start: float, length: float) -> Reading:
        left, right = axes
        end = start + length
        now = little_error(came, went, start, end)
        left.axvspan(start, min(end, span), color=BLUE, alpha=0.08, lw=0)
        early, late = (came < start) & (went > start), (came < end) & (went > end)
        left.hlines(rows[early], start, went[early], color=BLUE, lw=width + 1)
        left.hlines(rows[late], end, went[late], color=RED, lw=width + 1)
        tried = np.sort(np.append(lengths, length))
        others = [little_error(came, went, start, start + each) for each in tried]
        bound = np.array([window.bound for window in others])
        right.fill_between(tried, -bound, bound, color=PALE, lw=0, zorder=0, alpha=0.7)
        errors = np.array([window.error for window in others])
        edge = steady(max(height, bound.max()))
        ticks = [0, *(side * steady(edge / part) for part in (10, 4) for side in (-1, 1))]
        ticks = sorted({*ticks, -edge, edge})
        right.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
        right.set_ylim(-edge, edge)
        right.plot(tried, errors, color=INK, lw=1.5)
        right.plot([length], [now.error], "o", color=INK)
        return Reading(
            f"The mean queue is {now.queue_length:.2f} and λR is {now.estimate:.2f}; they cannot "
            f"differ by more than {show(now.bound, 3)}. Jobs across the opening edge (blue): "
            f"{early.sum()}; the closing edge (red): {late.sum()}.",
            queue_length=now.queue_length,
            estimate=now.estimate,
            bound=now.bound,
        )

    return Widget(
        "Little's formula in a window",
        {
            "start": slider(
                "Window opens at (s)", 0.0, span, step * round(0.2 * span / step), step
            ),
            "length": slider(
                "Window length T (s)", step, span, step * round(0.3 * span / step), step
            ),
        },
        frame,
        draw,
        question="You watch for twice as long. What happens to the error in Little's formula?",
    )


def _checked_log(
    arrivals: Iterable[float] | None, departures: Iterable[float] | None
) -> tuple[np.ndarray, np.ndarray]:
    if arrivals is None and departures is None:
        arrivals, departures = example_log()
    came, went = checked_times(arrivals, "arrivals"), checked_times(departures, "departures")
    if len(came) == 0:
        raise ValueError("there are no arrivals, so there is nothing to draw")
    instead = "little_error gives the same numbers for any log"
    _limits.WINDOW_JOBS.check(len(came), "the log", instead)
    little_error(came, went, 0, 1)  # refuses jobs that do not pair up
    if np.all(came == went):
        raise ValueError("every job departs as it arrives, so there is nothing to draw")
    order = np.argsort(came, kind="stable")
    return came[order].astype(float), went[order].astype(float)
