"""A model built from one run of the live server, beside what other runs measured."""

import math
from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..._bounds.asymptotes import bounds
from ..._display import show
from ..._live.recording import recorded_runs
from ..._live.run import ServerRun
from ..._solvers.solve import curve
from ...plots._kit.key import is_stacked
from ...plots._kit.style import BLUE, GREY, INK, Look, holding
from .._kit import Reading, Widget, menu, slider

_SAME: Look = {"ls": "", "marker": "o", "color": BLUE, "ms": 8}
_OTHER: Look = {"ls": "", "marker": "x", "color": GREY}
_BOUND: Look = {"ls": "--", "color": GREY, "lw": 1.2}


def server_prediction(runs: Iterable[ServerRun] | None = None) -> Widget:
    """What a model predicts for the live server, beside real measurements. It measures nothing.

    Args:
        runs: Results of `measure_server` that differ only in users and workers. The model starts
            from the first. By default, runs that were recorded for the workbook.
    """
    known = recorded_runs() if runs is None else _checked(runs)
    source = "A recording, not your machine" if known[0].recorded else "Runs of measure_server"
    origin = "Recorded earlier, on another machine" if known[0].recorded else "Measured"
    top = 10 * math.ceil(max(1.1 * max(run.users for run in known), 30) / 10)
    pools = [run["workers"].servers for run in known]
    names = {f"run {i + 1}: M = {run.users}, pool of {pools[i]}": i for i, run in enumerate(known)}
    controls = {
        "users": slider("Load (users)", 1, top, max(r.users for r in _with_pool(known, pools[0]))),
        "workers": slider("Workers in the pool", 1, max(16, *pools), pools[0]),
        "speed": slider("CPU speed (× measured)", 0.5, 3.0, 1.0, step=0.1),
        "basis": menu("Service times from", names),
    }
    models = [run.network() for run in known]
    fastest = max(
        curve(models[0].replace("workers", servers=max(pools)), top).throughput[top],
        *(run.throughput for run in known),
    )
    slowest = max(run.response_time for run in known)

    def frame(figure: Figure) -> list[Axes]:
        left, right = figure.subplots(1, 2)
        left.set(ylabel="throughput X (requests/s)", title=source)
        right.set(ylabel="response time R (s)")
        for ax in (left, right):
            ax.set(xlim=(0, 1.02 * top), xlabel="users M")
        looks: dict[str, Look] = {
            "model": {"color": INK},
            "bounds": _BOUND,
            "measured, as set": _SAME,
            "other settings": _OTHER,
        }
        keys = [Line2D([], [], **look) for look in looks.values()]
        figure.legend(
            keys, list(looks), loc="outside lower center", ncols=2 if is_stacked(left) else 4
        )
        return [left, right]

    def draw(axes: list[Axes], users: int, workers: int, speed: float, basis: int) -> Reading:
        model = models[basis].replace("workers", servers=workers)
        model = model.replace("CPU", service=model["CPU"].service / speed)
        exact, limits = curve(model, top), bounds(model)
        same = _with_pool(known, workers) if speed == 1 else []
        others = [run for run in known if not any(run is each for each in same)]
        knee = float(limits.saturation_load)
        corners = [0, min(knee, top), top]
        panels = {"throughput": 1.4 * fastest, "response_time": 1.6 * slowest}
        for ax, (name, usual) in zip(axes, panels.items(), strict=True):
            values, bound = getattr(exact, name), [getattr(limits, name)(m) for m in corners]
            ax.set_ylim(0, holding(usual, values, bound))
            ax.plot(corners, bound, label="bound", gid="no-ghost", **_BOUND)
            ax.plot(exact.jobs[1:], values[1:], color=INK, label="model")
            ax.axvline(users, color=GREY, ls=":", lw=1)
            for group, look in ((others, _OTHER), (same, _SAME)):
                ax.plot([r.users for r in group], [getattr(r, name) for r in group], **look)
        x, r = float(exact.throughput[users]), float(exact.response_time[users])
        here = [run for run in same if run.users == users]
        measured = [run.response_time for run in here]
        if not here:
            verdict = "This setting has not been measured."
        else:
            verdict = f"{origin}: R = {' and '.join(show(each, 3) for each in measured)} s."
            if all(run is known[basis] for run in here):
                verdict += " The model was built from that very run, so this is no prediction."
        return Reading(
            f"With M = {users} and a pool of {workers}, the model gives X = {show(x, 3)} "
            f"requests/s and R = {show(r, 3)} s. The bottleneck is the "
            f"{' and the '.join(limits.bottlenecks)}, and the knee is at {show(knee, 3)} users. "
            + verdict,
            throughput=x,
            response_time=r,
            bottlenecks=limits.bottlenecks,
            knee=knee,
            measured=measured,
        )

    return Widget(
        "Predicting a real server",
        controls,
        frame,
        draw,
        question="How many workers are worth having, and what limits the server after that?",
        size=(900, 360),
    )


def _with_pool(runs: list[ServerRun], workers: int) -> list[ServerRun]:
    return [run for run in runs if run["workers"].servers == workers]


def _checked(runs: Iterable[ServerRun]) -> list[ServerRun]:
    known = list(runs) if isinstance(runs, Iterable) else [runs]
    if not known:
        raise ValueError("runs is empty; it must hold at least one result of measure_server")
    for number, run in enumerate(known, start=1):
        if not isinstance(run, ServerRun):
            raise TypeError(f"run {number} is {run!r}; it must be a result of measure_server")
        for name in ("think", "cpu", "wait"):
            if getattr(run, name) != getattr(known[0], name):
                raise ValueError(
                    f"run {number} has {name}={getattr(run, name)}, but run 1 has "
                    f"{getattr(known[0], name)}; the runs must differ only in users and workers"
                )
    return known
