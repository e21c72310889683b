"""One device, any variability of service time, the same bounds (Denning and Kahn, Fig. 10)."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._bounds.asymptotes import bounds
from ..._bounds.repairman import repairman_throughputs
from ..._display import show
from ...plots._kit.style import BLUE, GREY, PALE
from ...systems._denning_kahn import one_device
from .._kit import Reading, Widget, slider

_MOST_USERS = 90


def service_variability() -> Widget:
    """How the spread of service times moves the exact curves, but not their bounds.

    Users with exponential think times of mean 30 s share one first-come-first-served device.
    Its service times have a gamma distribution of mean 1 s.
    """
    system = one_device()
    service, think, limits = system["CPU"].service, system.think, bounds(system)
    load = np.arange(1, _MOST_USERS + 1)

    def curves(cv: float) -> tuple[np.ndarray, np.ndarray]:
        throughput = repairman_throughputs(_MOST_USERS, service, think, cv)[1:]
        return throughput, load / throughput - think

    def frame(figure: Figure) -> list[Axes]:
        left, right = figure.subplots(1, 2)
        ranges = limits.throughput_range(load), limits.response_time_range(load)
        for ax, (low, high), usual in zip((left, right), ranges, curves(1), strict=True):
            ax.fill_between(load, low, high, color=PALE, lw=0)
            ax.plot(load, low, load, high, color=GREY, ls="--", lw=1.2, label="bound")
            ax.plot(load, usual, color=GREY, ls=":", lw=1.2, label="exponential service")
            ax.set(xlim=(0, _MOST_USERS + 2), xlabel="load M (users)")
        left.set(ylim=(0, 1.12), ylabel="throughput X (jobs/s)")
        right.set(ylim=(0, 90), ylabel="response time R (s)")
        left.text(88, 1.035, "best possible", color=GREY, ha="right")
        left.text(88, 0.56, "worst possible", color=GREY, ha="right")
        right.text(62, 22, "best possible", color=GREY)
        right.text(58, 62, "worst possible", color=GREY, ha="right")
        return [left, right]

    def draw(axes: list[Axes], cv: float, users: int) -> Reading:
        exact = curves(cv)
        for ax, values in zip(axes, exact, strict=True):
            ax.plot(load, values, color=BLUE, marker="o", markevery=[users - 1])
        if cv != 1:  # or else the dotted curve is hidden under the solid one
            axes[0].text(88, 0.04, "dotted: exponential service", color=GREY, ha="right")
        x, r = (float(values[users - 1]) for values in exact)
        low, high = limits.response_time_range(users)
        return Reading(
            f"With CV = {show(cv)} and a load of {users}, throughput is {show(x, 3)} jobs/s and "
            f"response time {show(r, 3)} s. No distribution with the same mean could give less "
            f"than {show(low, 3)} s or more than {show(high, 3)} s.",
            throughput=x,
            response_time=r,
        )

    return Widget(
        "Variability of service",
        {
            "cv": slider("Variability of service (CV)", 0.0, 10.0, 1.0, step=0.25),
            "users": slider("Load (users)", 1, _MOST_USERS, 31),
        },
        frame,
        draw,
        question="Service gets more erratic, but no slower on average. Which loads suffer most?",
        ghost=False,  # the dotted curve is where it starts
    )
