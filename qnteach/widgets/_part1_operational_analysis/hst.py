"""What the assumption of homogeneous service times costs (Denning and Buzen, Fig. 15)."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._display import Table, show
from ..._model.network_trace import NetworkTrace
from ..._solvers.solve import solve
from ...plots._kit.style import BLUE, GREY, INK, ORANGE, RED, SKY
from ...plots._part1_operational_analysis.timing import draw_timing, timing_axes
from ...systems._denning_buzen_traces import two_devices
from .._kit import Reading, Widget, slider

_FIRST, _SECOND = "device 1", "device 2"
_STATES = ["p(2, 0)", "p(1, 1)", "p(0, 2)"]
_MEANS = ["U of device 1", "U of device 2", "X (jobs/s)", "R (s)"]
_MODELS = {"actual": (INK, "o"), "load-dependent": (SKY, "s"), "HST": (ORANGE, "D")}
_LARGEST_DRAWN = 100


def hst() -> Widget:
    """Reshape a trace of two jobs, and compare it with its load-dependent and HST models."""
    controls = {
        "at_first": slider("Both jobs at device 1 (s)", 0.5, 20.0, 16.0, step=0.5),
        "apart": slider("One job at each (s)", 0.5, 10.0, 3.0, step=0.5),
        "at_second": slider("Both jobs at device 2 (s)", 0.5, 10.0, 1.0, step=0.5),
    }
    return Widget(
        "Homogeneous service times",
        controls,
        _frame,
        _draw,
        question="Give each device just one service time. Which prediction will suffer most?",
        size=(900, 384),
    )


def _frame(figure: Figure) -> dict[str, Axes]:
    layout: Any = [["timing", "timing"], ["shares", "errors"]]
    axes = figure.subplot_mosaic(layout, height_ratios=[1, 3])
    timing_axes(axes["timing"], (_FIRST, _SECOND))
    axes["timing"].set(xlim=(0, 40), title="Jobs at each device")
    shares, errors = axes["shares"], axes["errors"]
    shares.set(xlim=(-0.5, 2.5), ylim=(0, 1.2), ylabel="share of the time", yticks=[0, 0.5, 1])
    shares.set_xticks(range(3), _STATES)
    for name, (colour, marker) in _MODELS.items():
        shares.plot([], [], marker, color=colour, label=name)
    shares.legend(
        loc="upper center",
        ncols=3,
        fontsize=10,
        handletextpad=0,
        columnspacing=0.4,
        borderaxespad=0,
    )
    errors.set(xlim=(-105, 1.5 * _LARGEST_DRAWN), ylim=(6.6, -0.6))
    errors.set(xlabel="error of the HST model (%)", xticks=range(-100, 101, 50))
    errors.set_yticks(range(7), [*_STATES, *(name.split(" (")[0] for name in _MEANS)])
    errors.axvline(0, color=GREY, lw=1)
    errors.axhline(2.5, color=GREY, lw=1, ls=":")
    return axes


def _measured(trace: NetworkTrace) -> list[float]:
    one, two = trace[_FIRST], trace[_SECOND]
    means = [one.utilization, two.utilization, one.throughput]
    return [*trace.occupancy.values(), *means, one.response_time + two.response_time]


def _modelled(trace: NetworkTrace, load_dependent: bool) -> list[float]:
    model = solve(trace.network(load_dependent), jobs=2)
    means = [*model.utilization.values(), model.throughput, model.response_time]
    return [*model.distribution(_SECOND), *means]


def _percent(error: float) -> str:
    return f"{round(100 * error, 1) + 0.0:+.1f}%"


def _draw(axes: dict[str, Axes], at_first: float, apart: float, at_second: float) -> Reading:
    trace = two_devices(at_first, apart, at_second)
    draw_timing(axes["timing"], trace)
    columns = np.array([_measured(trace), _modelled(trace, True), _modelled(trace, False)])
    for i, (colour, marker) in enumerate(_MODELS.values()):
        places = np.repeat(np.arange(3) + 0.2 * (i - 1), 3)
        stems = np.outer(columns[i, :3], [1, 0, np.nan]).ravel()
        axes["shares"].plot(places, stems, marker=marker, markevery=3, color=colour, lw=4, ms=9)
    errors = columns[2] / columns[0] - 1
    lengths = np.minimum(100 * errors, _LARGEST_DRAWN)
    axes["errors"].hlines(range(7), 0, lengths, color=[RED] * 3 + [BLUE] * 4, lw=12)
    for row in np.flatnonzero(100 * errors > _LARGEST_DRAWN).tolist():
        axes["errors"].text(_LARGEST_DRAWN, row, f" {errors[row]:+.0%} ▸", va="center", size=10)

    names, worst = _STATES + _MEANS, int(abs(errors[:3]).argmax())
    verdict = (
        "Each device has the same S(n) at n = 1 and 2, so HST is exact."
        if abs(errors[worst]) < 1e-9
        else f"HST is out by {_percent(errors[worst])} on {names[worst]}, and by "
        f"{_percent(errors[3])} on utilization. The load-dependent model is exact."
    )
    first, second = (
        " and ".join(f"{show(time, 3)} s" for time in trace[name].strata().service_time[1:])
        for name in trace.names
    )
    rows = [[name, *values] for name, values in zip(_MODELS, columns.tolist(), strict=True)]
    rows.append(["error of HST", *map(_percent, errors)])
    actual, load_dependent, homogeneous, relative = (
        dict(zip(names, values.tolist(), strict=True)) for values in [*columns, errors]
    )
    return Reading(
        f"S(1) and S(2) are {first} at device 1, and {second} at device 2. {verdict}",
        Table(["", *_STATES, "U1", "U2", *_MEANS[2:]], rows, digits=3),
        actual=actual,
        load_dependent=load_dependent,
        hst=homogeneous,
        errors=relative,
    )
