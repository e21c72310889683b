"""How the `your_data` widget shows each kind of file. A view does once what no slider changes."""

import math
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..._display import Table, show
from ..._readers import what_if
from ..._readers.iostat import DiskReport
from ..._readers.load_test import LoadTest
from ..._readers.log import Log, requests_needed
from ..._readers.report import Skipped, remarks
from ...plots._kit.style import BACKING, BLUE, GREY, INK, RED, holding, plain, steady
from .._kit import Reading

_MOST_DISKS, _SLICES = 8, 400
_UNDER_THE_KEY = 1.4  # how much higher than a curve its axis must reach
_PERCENTS = (50, 90, 95, 99, 99.9)


def _report(rows: Iterable[tuple[str, str]], notes: Iterable[str], skipped: Skipped) -> Table:
    read = [("file", str(row[0])) for table in remarks(list(notes), skipped) for row in table.rows]
    return Table(["topic", "what the data say"], [*rows, *read])


def _key(ax: Axes, *entries: tuple[str, str], x: float = 0.03, y: float = 0.94) -> None:
    for row, (words, colour) in enumerate(entries):
        side = "left" if x < 0.5 else "right"
        text = ax.text(x, y - 0.08 * row, words, color=colour, size=10, ha=side, va="center")
        text.set(transform=ax.transAxes, bbox=BACKING)


def _between(low: float, high: float) -> str:
    first, second = show(low, 3), show(high, 3)
    return first if first == second else f"{first} to {second}"


class LoadTestView:
    """Measured X and R, in the band that the fitted models span."""

    def __init__(self, test: LoadTest) -> None:
        self.test, self.top = test, math.ceil(2 * test.users[-1])
        estimates = {
            "D_b": (test.bottleneck_demand, " s"),
            "R_0": (test.total_demand, " s"),
            "Z": (test.think, " s"),
            "M*": (test.saturation_load, " users"),
        }
        said = [
            f"{name} unknown" if value is None else f"{name} = {show(value, 3)}{unit}"
            for name, (value, unit) in estimates.items()
        ]
        checks = [flag.message for flag in test.flags] or ["Nothing is flagged."]
        rows = [("estimates", ", ".join(said)), *(("check", check) for check in checks)]
        self.table = _report(rows, test.notes, test.skipped)

    def draw(self, axes: list[Axes], load: float, speedup: float) -> Reading:
        test, top = self.test, self.top
        think, rates = test.think or 0.0, test.throughput
        times = test.users / rates if test.response_time is None else test.response_time
        name = "response time R" if test.response_time is not None else "cycle time R + Z"
        span = (0, 1.02 * top)
        most = 1.0 if rates is None else 2.2 * rates.max()
        axes[0].set(xlim=span, ylim=(0, most), xlabel="users M", ylabel="throughput X (/s)")
        height = steady(2 * times.max())
        axes[1].set(xlim=span, ylim=(0, height), xlabel="users M", ylabel=f"{name} (s)")
        failing = np.isin(test.users, [f.users for f in test.flags if f.kind == "failures"])
        for ax, values in zip(axes, (rates, times), strict=True):
            if values is not None:
                ax.plot(test.users[~failing], values[~failing], "o", color=INK, zorder=3)
                ax.plot(test.users[failing], values[failing], "x", color=INK, mew=2, zorder=3)
        try:
            worst, best = (x[1:] for x in what_if.throughput_range(test, top, speedup))
        except ValueError as error:
            return Reading(f"A load test, but no what-if model: {error}.", self.table, data=test)
        loads, users = np.arange(1, top + 1), max(1, round(load * test.users[-1]))
        waits = [loads / x - think for x in (worst, best)]
        axes[0].set_ylim(0, holding(most, _UNDER_THE_KEY * best, worst))
        axes[1].set_ylim(0, holding(height, *waits))
        every = slice(None, None, max(1, top // _SLICES))
        for ax, (bad, good) in zip(axes, [(worst, best), waits], strict=True):
            ax.fill_between(loads[every], bad[every], good[every], color=BLUE, alpha=0.15, lw=0)
            ax.plot(loads[every], good[every], color=BLUE)
            ax.plot(loads[every], bad[every], color=RED, ls="--")
            ax.axvline(users, color=GREY, ls=":", lw=1)
        dots = "● measured" + ", × with failures" * bool(failing.any())
        _key(axes[0], (dots, INK), ("— best case", BLUE), ("- - worst case", RED))
        X = float(worst[users - 1]), float(best[users - 1])
        R = float(waits[1][users - 1]), float(waits[0][users - 1])
        doubt = " Read the checks before you believe it." * bool(test.flags)
        return Reading(
            f"A load test. With {users:,} users and the bottleneck at {speedup:.0%} of its speed, "
            f"the model gives X = {_between(*X)} a second and a {name} of {_between(*R)} s.{doubt}",
            self.table,
            data=test,
            users=users,
            throughput=X,
            response_time=R,
        )


def _percentiles(log: Log) -> list[tuple[str, str]]:
    """Rows for those that the log has enough requests for, and for the longest time."""
    enough = [p for p in _PERCENTS if log.completion_count >= requests_needed(p)]
    said = ", ".join(f"p{p:g} = {show(log.percentile(p), 3)} s" for p in enough)
    longest = f"{show(log.percentile(100), 3)} s"
    if missing := _PERCENTS[len(enough) :]:
        longest += f"; p{missing[0]:g} would need {requests_needed(missing[0]):,} requests"
    return [("tail", said or "Too few requests for a percentile."), ("longest", longest)]


class LogView:
    """n(t), and the distribution of n as measured and as it would be."""

    def __init__(self, log: Log) -> None:
        self.log, strata = log, log.strata()
        self.time, self.completions = np.array(strata.time), np.array(strata.completion_count)
        self.mixes_runs = log.runs > 1 and log.run is None
        self.measured = np.array(log.distribution())
        times, levels = log.steps()
        self.edges = np.linspace(log.start, log.end, _SLICES + 1)
        firsts = np.searchsorted(times, self.edges, side="right") - 1
        self.peaks = np.maximum(np.maximum.reduceat(levels, firsts)[:-1], levels[firsts[1:]])
        middle = (log.start + log.end) / 2
        halves = [log.window(end=middle), log.window(start=middle)]
        X, R, N = (show(v, 3) for v in (log.throughput, log.response_time, log.queue_length))
        rates, means = (
            " and ".join(show(getattr(half, name), 3) for half in halves)
            for name in ("throughput", "queue_length")
        )
        period = f"T = {show(log.duration)} s, C = {log.completion_count:,}"
        rows = [
            ("measured", f"{period}, X = {X} a second, R = {R} s, N = X R = {N}"),
            *_percentiles(log),
            ("check", f"Was it steady? The two halves have X = {rates}, and N = {means}."),
        ]
        self.table = _report(rows, log.notes, log.skipped)

    def draw(self, axes: list[Axes], load: float, speedup: float) -> Reading:
        log, top = self.log, len(self.time)
        after = what_if.rescaled(self.time, self.completions, load, speedup)
        axes[0].set(xlim=(log.start, log.end), ylim=(0, 1.05 * top), xlabel="time t (s)")
        axes[0].set_ylabel("most requests in progress")
        axes[0].stairs(self.peaks, self.edges, fill=True, color=BLUE, alpha=0.6)
        height = min(1.05, steady(1.3 * max(self.measured.max(), after.distribution.max())))
        axes[1].set(xlim=(-0.5, top - 0.5), ylim=(0, height), xlabel="requests in progress, n")
        axes[1].set_ylabel("share of time p(n)")
        for axis in (axes[0].yaxis, axes[1].xaxis):
            axis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        edges = np.arange(top + 1) - 0.5
        axes[1].stairs(self.measured, edges, fill=True, color=BLUE, alpha=0.3)
        axes[1].stairs(after.distribution, edges, color=RED, lw=2)
        _key(axes[1], ("■ measured", BLUE), ("— what if", RED), x=0.97)
        tail = int(0.8 * top)
        beyond = after.distribution[tail:].sum() > max(0.05, 1.5 * self.measured[tail:].sum())
        doubt = (
            " This leans on the longest queues in the log, so do not trust it." if beyond else ""
        )
        if self.mixes_runs:
            doubt = f" But the log seems to hold {log.runs} runs: pick one."
        return Reading(
            f"A log of requests. With clients sending at {load:.0%} of their rate and the system "
            f"at {speedup:.0%} of its speed, X would be {show(after.throughput, 3)} a second "
            f"and R {show(after.response_time, 3)} s.{doubt}",
            self.table,
            data=log,
            throughput=after.throughput,
            response_time=after.response_time,
        )


class DiskView:
    """The busiest devices' utilizations, and their queue lengths against Little's law."""

    def __init__(self, disks: DiskReport) -> None:
        self.disks = disks
        order = sorted(disks.utilization, key=lambda name: -disks.utilization[name])
        self.names = order[:_MOST_DISKS]
        rows = []
        for name in self.names:
            S, R = disks.service_time[name], disks.response_time[name]
            times = (
                "" if S is None or R is None else f"S = {1e3 * S:.3g} ms, R = {1e3 * R:.3g} ms, "
            )
            rates = f"U = {disks.utilization[name]:.3g}, X = {show(disks.throughput[name], 3)}/s"
            rows.append((name, f"{rates}, {times}Little's law: {disks.littles_law[name]}"))
        hidden = [f"Only the {_MOST_DISKS} busiest of {len(order)} devices are shown."]
        notes = [*disks.notes, *hidden * (len(order) > _MOST_DISKS)]
        self.table = _report(rows, notes, disks.skipped)

    def draw(self, axes: list[Axes], load: float, speedup: float) -> Reading:
        disks, names = self.disks, self.names
        now = np.array([disks.utilization[name] for name in names])
        then = what_if.utilization(now, load, speedup)
        places = np.arange(len(names))
        reach = 100 * min(1.25, steady(4 * now.max()))
        axes[0].set(xlim=(0, reach), ylim=(max(len(names), 3) - 0.4, -0.6), ylabel="")
        axes[0].set_xlabel("utilization (%): bar measured, ◆ what if")
        axes[0].set_yticks(places, [plain(name, 10) for name in names])
        axes[0].hlines(places, 0, 100 * now, color=BLUE, lw=16, alpha=0.6)
        axes[0].plot(np.minimum(100 * then, reach), places, "D", color=RED, clip_on=False)
        axes[0].axvline(100, color=GREY, ls=":", lw=1)
        product = [disks.throughput[name] * (disks.response_time[name] or 0) for name in names]
        queues = [disks.queue_length[name] for name in names]
        top = steady(1.1 * max(*product, *queues, 0.05))
        axes[1].set(xlim=(0, top), ylim=(0, top), xlabel="X R", ylabel="mean queue length N")
        axes[1].plot([0, top], [0, top], color=GREY, ls="--", lw=1)
        axes[1].plot(product, queues, "o", color=INK, clip_on=False)
        _key(axes[1], ("● a device", INK), ("- - Little's law", GREY))
        verdict = " It could keep up only by serving requests in parallel." * bool(then[0] > 1)
        return Reading(
            f"The output of iostat. At {load:.0%} of the load and {speedup:.0%} of the speed, "
            f"{names[0]}, the busiest device, would need {show(100 * then[0], 3)}% of the time."
            + verdict,
            self.table,
            data=disks,
            utilization=dict(zip(names, then.tolist(), strict=True)),
        )
