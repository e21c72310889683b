"""How many users are waiting at once (Denning and Buzen, Fig. 20)."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._display import show
from ..._solvers.flow_equivalent import flow_equivalent
from ..._solvers.solve import solve
from ...plots._kit.key import key_above
from ...plots._part1_operational_analysis.load import draw_load, load_axes
from ...systems._denning_buzen import central_server
from .._kit import Reading, Widget, slider

_MOST_USERS = 40


def load_distribution() -> Widget:
    """A system's load settles where jobs are submitted as fast as they are finished."""
    system = central_server()
    finished = 1 / np.array(flow_equivalent(system, _MOST_USERS).service)

    def frame(figure: Figure) -> list[Axes]:
        axes = load_axes(figure, _MOST_USERS)
        key_above(axes[0])
        return axes

    def draw(axes: list[Axes], users: int, think: int) -> Reading:
        solution = solve(system.replace(think=think), jobs=users)
        shares, mean = solution.distribution(), sum(solution.queue_length.values())
        draw_load(axes, finished, think, shares, mean, 2.1)
        usual = int(shares.round(12).argmax())
        high = int(np.searchsorted(shares.cumsum(), 0.95))
        return Reading(
            f"The load is most often {usual}, near where the lines cross, and its mean is "
            f"{show(mean, 3)}. It is {high} or less for {shares[: high + 1].sum():.1%} of the "
            f"time, and 0 for {shares[0]:.1%}. The response time is "
            f"{show(solution.response_time, 3)} s.",
            distribution=shares,
            mean=mean,
            most_common=usual,
            response_time=solution.response_time,
        )

    return Widget(
        "The distribution of the load",
        {
            "users": slider("Users", 1, _MOST_USERS, 18),
            "think": slider("Think time (s)", 5, 60, 20),
        },
        frame,
        draw,
        question="With 18 users, 3.7 are waiting on average. How many will be with 36?",
        size=(900, 384),
    )
