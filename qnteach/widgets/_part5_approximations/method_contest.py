"""Every general method on one closed network, against global balance."""

import warnings
from collections.abc import Callable, Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._bounds.asymptotes import bounds
from ..._model.distributions import fit_stages
from ..._model.network import Network
from ..._numbers import nonnegative
from ..._simulation.simulate import simulate
from ..._solvers.solve import solve
from ...approximations._aggregation import aggregate
from ...approximations._chandy_herzog_woo import chandy_herzog_woo
from ...approximations._diffusion import diffusion
from ...approximations._extended_product_form import extended_product_form
from ...plots._kit.style import BACKING, PALE
from .._kit import Reading, Widget, slider, steps
from .error_rows import check_functions, draw_error, error_axes, hold_errors

Method = Callable[[Network, int], float]
_EDGE, _GOOD = 70, 0.05
_CVS = (0.5, 1.0, 2.0, 3.0, 5.0, 10.0)
_ROUTING = {0: {"CPU": 1}, "CPU": {"A": 0.5, "B": 0.5}, "A": {0: 1}, "B": {0: 1}}


def _product_form(network: Network, jobs: int) -> float:
    return solve(Network(device.replace(shape=None) for device in network), jobs).throughput


def _simulation(network: Network, jobs: int) -> float:
    return simulate(network, jobs, duration=100, seed=1, progress=False).throughput


_DEFAULT: dict[str, Method] = {
    "bound": lambda network, jobs: bounds(network).throughput(jobs),
    "product form": _product_form,
    "diffusion": lambda network, jobs: diffusion(network, jobs).throughput,
    "aggregation": lambda net, jobs: solve(aggregate(net, jobs, ["A", "B"]), jobs).throughput,
    "Chandy-Herzog-Woo": lambda network, jobs: chandy_herzog_woo(network, jobs).throughput,
    "extended product form": lambda network, jobs: extended_product_form(network, jobs).throughput,
    "short simulation": _simulation,
}


def method_contest(methods: Mapping[str, Method] | None = None) -> Widget:
    """Each method's error in the throughput of a CPU and two disks, as the model changes.

    A job visits the CPU and then disk "A" or "B", for 80 ms. Every queue is FCFS.

    Args:
        methods: Up to 12 names, each with a function from `(network, jobs)` to a throughput.
            One that raises `ValueError` is shown as having no answer, and one that gives a
            `RuntimeWarning` as in doubt. By default, the methods of Part 5.
    """
    chosen = _DEFAULT if methods is None else methods
    check_functions(chosen, "methods")

    def frame(figure: Figure) -> Axes:
        ax = error_axes(figure, chosen)
        ax.axvspan(-100 * _GOOD, 100 * _GOOD, color=PALE, lw=0)
        return ax

    def draw(ax: Axes, jobs: int, cpu: float, cpu_cv: float, disk_cv: float) -> Reading:
        disks = dict.fromkeys("AB", fit_stages(0.08, disk_cv))
        network = Network.from_routing({"CPU": fit_stages(cpu, cpu_cv), **disks}, _ROUTING)
        exact, errors = solve(network, jobs).throughput, {}
        for row, (name, method) in enumerate(chosen.items()):
            try:
                estimate, doubt = _attempt(method, network, jobs)
            except ValueError:
                ax.text(1, row, "no answer", va="center", bbox=BACKING)
                continue
            errors[name] = round(estimate / exact - 1, 9) + 0.0
            draw_error(ax, row, errors[name], doubt * "(in doubt)")
        hold_errors(ax, _EDGE, errors.values())
        good = [name for name, error in errors.items() if abs(error) <= _GOOD]
        return Reading(
            f"The exact throughput is {exact:.2f} jobs/s. Within {_GOOD:.0%} of it: "
            f"{', '.join(map(str, good)) or 'no method'}.",
            exact=exact,
            errors=errors,
        )

    times = {str(ms): ms / 1000 for ms in (10, 20, 40, 80, 160)}
    return Widget(
        "A contest of methods",
        {
            "jobs": slider("Jobs", 1, 10, 4),
            "cpu": steps("CPU time (ms)", times, 0.04),
            "cpu_cv": steps("Variability of the CPU (CV)", _CVS, 3.0),
            "disk_cv": steps("Variability of the disks (CV)", _CVS, 1.0),
        },
        frame,
        draw,
        question="Is there a method that you cannot push outside 5%?",
        size=(900, 136 + 32 * len(chosen)),
        slow=True,
    )


def _attempt(method: Method, network: Network, jobs: int) -> tuple[float, bool]:
    """The method's throughput, and whether it warned of trouble."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        estimate = float(nonnegative(method(network, jobs), "the throughput"))
    return estimate, any(issubclass(each.category, RuntimeWarning) for each in caught)
