"""What `solve` says of the network that is being simulated, or why it says nothing."""

import math
from collections.abc import Sequence

from ..._model.network import Network
from ..._model.workload import Workload, obstacle_to_product_form
from ..._solvers.solution import Solution
from ..._solvers.solve import solve
from .charts import states
from .subject import Load

_MOST_POPULATIONS = 50_000  # these two keep a slider's answer to a fraction of a second
_MOST_STATES = 600


def predict(
    network: Network, workloads: Sequence[Workload], load: Load, poisson: bool
) -> tuple[Solution | None, str]:
    """The solution, or else None and a sentence that says why."""
    if not poisson:
        return None, "There is no prediction, since solve takes arrivals to be Poisson."
    closed = [w for w in workloads if w.jobs]
    size = math.prod(w.jobs + 1 for w in closed) / _MOST_POPULATIONS
    obstacle = obstacle_to_product_form(network, workloads)
    if obstacle:
        spreads = (
            math.comb(w.jobs + len(network) - (w.network.think == 0), w.jobs) for w in closed
        )
        orders = math.factorial(sum(w.jobs for w in closed))
        orders //= math.prod(math.factorial(w.jobs) for w in closed)
        size = min(math.prod(spreads) * math.isqrt(orders), 10**9) / _MOST_STATES
    if size > 1:
        return None, "There is no prediction, since solve would take too long at this load."
    try:
        return solve(network, **load), ""
    except ValueError as error:
        reason = str(error).split(". ")[0].split("; ")[0]
        if obstacle and reason.startswith(obstacle):  # in words that an early chapter can use
            device = obstacle.partition(" breaks product form")[0]
            reason = f"solve has no exact method for the way that {device} serves its jobs"
        return None, f"There is no prediction: {reason}."


def lengths(solution: Solution | None, device: str) -> list[float]:
    """A device's p(0), p(1), ..., or nothing if they are not known."""
    try:
        return [float(p) for p in solution.distribution(device)[:5000]] if solution else []
    except ValueError:
        return []


def product_form(network: Network, jobs: int) -> dict[tuple[int, ...], float]:
    """The share of the time that a closed network of one class spends in each state."""
    factors = [
        [float(device.visits * device.service_time(n)) for n in range(1, jobs + 1)]
        for device in network
    ]
    scale = max(map(max, factors))
    weights = {
        state: math.prod(
            f / scale for each, n in zip(factors, state, strict=True) for f in each[:n]
        )
        for state in states(jobs, len(network))
    }
    total = sum(weights.values())
    return {state: weight / total for state, weight in weights.items()}
