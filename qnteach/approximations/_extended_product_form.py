"""The extended product form of Shum and Buzen (1977), after Chandy and Sauer (1978, section 4).

Chandy and Sauer give the error function. The way to search for its minimum is ours.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from .._hints import keyword_hints
from .._model.load import Jobs
from .._model.network import Network, checked_network
from ._iterated import Iterated, Round, announced, iterated
from ._two_queues import Place, complements, normalized, places_of

_FIRST_STRIDE, _FARTHEST, _AGREED = 0.1, math.log(1e4), 1e-10
_LEAST_STRIDE, _GOLDEN = 3e-6, (3 - math.sqrt(5)) / 2


@keyword_hints
def extended_product_form(network: Network, jobs: Jobs) -> Iterated:
    """Approximate a closed network by a product of its devices' own queue-length distributions.

    Device i is solved alone, with room for all N jobs and Poisson arrivals at the rate k V_i. The
    network's state is given the probability p_1(n_1) p_2(n_2) ... / G, and from that each device
    finds a system throughput t_i = U_i / D_i. The one unknown, k, is chosen to minimise

        L = Σ D_i (t_i − t_b)²,

    where b is the bottleneck, and t_b is the throughput reported. With several servers D_i is per
    server; the terminals are a device with a server for each job. The search starts at the
    product-form throughput, walks downhill, and closes in by fitting parabolas. Each k tried is
    one of the `iterates`, and the best comes last. One number cannot always make three or more
    devices agree, so look at `mismatch` too. If L has no minimum within a factor of 10,000,
    `converged` is False, with a `RuntimeWarning`.

    The method is exact with product form, and for a cycle of two single servers of which one is
    exponential.

    Args:
        network: A closed network of one class, whose times have stages. The result is in floats,
            and depends on the visit ratios but not on the order of the visits.
        jobs: The population, up to 300. A device that lacks product form may have 3,000 states.

    >>> from qnteach.systems import cyclic_queue
    >>> round(extended_product_form(cyclic_queue(cv=5), jobs=3).utilization["CPU"], 4)  # 24/37
    0.6486
    """
    return announced(search(network, jobs), network, "try chandy_herzog_woo, or qn.simulate")


def search(network: Network, jobs: Jobs) -> Iterated:
    """`extended_product_form`, without its warning."""
    if len(checked_network(network).classes) > 1:
        raise ValueError(
            f"the network has the classes {list(network.classes)}, and the extended product form "
            "takes one; use chandy_herzog_woo, or qn.simulate"
        )
    model, places = places_of(network, jobs)
    if len(model.jobs) > 1:
        raise ValueError(f"jobs is {jobs!r}; the extended product form takes one class of job")
    weights = np.array([place.demands[0] * place.slowdowns[-1] for place in places])
    ordinary = [place.factor() for place in places]
    others = complements(ordinary)[0]
    at_first = normalized(ordinary[0] + others)
    start = float(at_first[:-1] @ np.exp(np.diff(others)))  # the product-form throughput
    rounds: dict[float, Round] = {}

    @cache
    def error(x: float) -> float:
        rounds[x] = latest = _study(places, start * math.exp(x), int(weights.argmax()))
        return float(weights @ (latest.seen[:, 0] - latest.throughput) ** 2)

    error(0.0)
    converged = rounds[0.0].mismatch < _AGREED or _minimise(error)
    best = min(rounds, key=error)
    rounds[best] = rounds.pop(best)
    return iterated(model, places, list(rounds.values()), "extended-product-form", converged)


def _minimise(error: Callable[[float], float]) -> bool:
    """Visit the nearest minimum that lies downhill from 0, and say whether there is one."""
    behind, here = sorted([0.0, _FIRST_STRIDE], key=error, reverse=True)
    while error(ahead := here + 1.5 * (here - behind)) <= error(here):
        if abs(ahead) > _FARTHEST:
            return False
        behind, here = here, ahead
    _close_in(error, [here, behind, ahead])
    return True


def _close_in(error: Callable[[float], float], tried: list[float]) -> None:
    """Visit the minimum among three points, of which the first is the middle one and the lowest.

    Go to the foot of the parabola through the three best points so far. Unless that lies between
    the best one's neighbours, and the strides are shrinking, take a golden section (Brent 1973).
    """
    strides = [math.inf, math.inf]
    while True:
        best, second, third = sorted(tried, key=error)[:3]
        left = max(x - best for x in tried if x < best)
        right = min(x - best for x in tried if x > best)
        wider = max(left, right, key=abs)
        if abs(wider) < 2 * _LEAST_STRIDE:
            return
        near, far = ((error(x) - error(best)) / (x - best) for x in (second, third))
        bend = (far - near) / (third - second)
        stride = (second - best - near / bend) / 2 if bend > 0 else math.inf
        if not (left < stride < right and abs(stride) < strides[-2] / 2):
            stride = _GOLDEN * wider
        strides.append(abs(stride))
        if min(abs(stride), stride - left, right - stride) < _LEAST_STRIDE:
            stride = math.copysign(_LEAST_STRIDE, wider)
        tried.append(best + stride)


def _study(places: Sequence[Place], k: float, bottleneck: int) -> Round:
    """The product of the distributions that the places have alone, when fed k jobs a second."""
    with np.errstate(divide="ignore"):
        factors = [
            place.factor(k)
            if place.has_product_form
            else np.log(place.distribution(np.full(place.counts.shape, k)))
            for place in places
        ]
    weights = [own + rest for own, rest in zip(factors, complements(factors), strict=True)]
    if weights[0].max() == -np.inf:
        raise ValueError(
            "the devices' own probabilities are too small for floats; use fewer jobs, "
            "chandy_herzog_woo or qn.simulate"
        )
    distributions = [normalized(each) for each in weights]
    pairs = zip(places, distributions, strict=True)
    seen = np.array([p[1:] @ (1 / place.slowdowns) / place.demands for place, p in pairs])
    mismatch = float(abs(seen / seen[bottleneck] - 1).max())
    return Round(distributions, seen, seen[bottleneck], mismatch)
