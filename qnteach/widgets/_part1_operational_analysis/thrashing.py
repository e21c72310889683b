"""Thrashing, and its cure by a limit on the load (Denning and Buzen, section 8)."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._display import show
from ..._model.network import Network
from ..._solvers.flow_equivalent import flow_equivalent
from ..._solvers.solve import solve
from ...plots._kit.key import key_above
from ...plots._kit.style import GREY, Look
from ...plots._part1_operational_analysis.load import draw_load, load_axes
from ...systems._paging import paging
from .._kit import Reading, Widget, slider, steps

_MOST_USERS = 24
_MEMORIES = range(128, 769, 64)
_UNLIMITED: Look = {"color": GREY, "alpha": 0.25, "lw": 8, "label": "finished, with no limit"}
"""A broad band, which still shows where the limit changes nothing and the line lies on it."""


def thrashing() -> Widget:
    """A paged system's throughput and load, under a memory size and a limit on active jobs."""
    think = paging(1).think
    offline = {
        pages: flow_equivalent(partial(paging, memory=pages), _MOST_USERS) for pages in _MEMORIES
    }

    def frame(figure: Figure) -> list[Axes]:
        axes = load_axes(figure, _MOST_USERS)
        axes[0].plot([], [], **_UNLIMITED)
        key_above(axes[0])
        return axes

    def draw(axes: list[Axes], memory: int, limit: int, users: int) -> Reading:
        free = offline[memory]
        central = free.replace(service=free.service[:limit])
        solution = solve(Network([central], think), jobs=users)
        loads = range(1, _MOST_USERS + 1)
        unlimited, finished = ([1 / d.service_time(n) for n in loads] for d in (free, central))
        axes[0].plot(loads, unlimited, **_UNLIMITED, gid="no-ghost")
        shares = solution.distribution()
        draw_load(axes, finished, think, shares, solution.queue_length[central.name], 1.25)
        best = int(np.argmax(unlimited)) + 1
        slowed = np.array(finished[best:users]) < max(unlimited) / 2
        thrashes = float(shares[best + 1 :][slowed].sum())
        verdict = (
            f"For {thrashes:.0%} of the time it is thrashing, at less than half its best rate."
            if thrashes >= 0.005
            else "It does not thrash."
        )
        return Reading(
            f"The system finishes {show(solution.throughput, 3)} jobs/s, with a response time of "
            f"{show(solution.response_time, 3)} s. {verdict} "
            f"With this memory, it works fastest at a load of {best}.",
            throughput=solution.throughput,
            response_time=solution.response_time,
            best_load=best,
            thrashing=thrashes,
        )

    return Widget(
        "Thrashing",
        {
            "memory": steps("Memory (pages)", _MEMORIES, 320),
            "limit": slider("Most jobs let in at once", 1, _MOST_USERS, _MOST_USERS),
            "users": slider("Users", 1, _MOST_USERS, 18),
        },
        frame,
        draw,
        question="Can making jobs wait to be let in get them finished sooner?",
        size=(900, 384),
    )
