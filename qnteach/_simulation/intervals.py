"""Confidence intervals for ratios of totals, from segments of a simulation that are independent.

Every operational quantity is a ratio, such as R = W/C. Given totals (W_j, C_j) for k independent
segments, the estimate is r = ΣW_j / ΣC_j. The residuals W_j − r C_j have mean zero, and if their
standard deviation is s, that of r is close to s √k / ΣC_j. The segments may be batches,
replications or groups of regeneration cycles: the arithmetic is the same.
"""

import functools
import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .._numbers import count
from .plan import checked_confidence

Interval: TypeAlias = tuple[float, float]

_MOST_FREEDOM = 10**6


def students_t(confidence: float, freedom: int) -> float:
    """The t for which Student's distribution lies between −t and t with this probability.

    The mean of k independent results, whose standard deviation is s, has the confidence interval
    mean ± t s / √k.

    Args:
        confidence: The level of the interval, such as 0.95.
        freedom: The degrees of freedom, k − 1, up to a million.

    >>> round(students_t(0.95, 4), 3)
    2.776
    """
    level = checked_confidence(confidence)
    return _t(level, count(freedom, "the degrees of freedom", least=1, most=_MOST_FREEDOM))


@functools.lru_cache
def _t(confidence: float, freedom: int) -> float:
    """With t = √freedom tan θ, the confidence is a finite series in cos θ. Bisection finds θ."""
    odd = freedom % 2
    powers = np.arange(odd, freedom - 1, 2)
    weights = np.cumprod(np.where(powers < 2, 1, 1 - 1 / np.maximum(powers, 1)))
    low, high = 0.0, math.pi / 2
    for _ in range(60):
        angle = (low + high) / 2
        series = math.sin(angle) * float(weights @ math.cos(angle) ** powers)
        inside = (angle + series) * 2 / math.pi if odd else series
        low, high = (angle, high) if inside < confidence else (low, angle)
    return math.sqrt(freedom) * math.tan(angle)


@dataclass(frozen=True)
class Ratio:
    """A numerator and a denominator, each with one total for every segment."""

    top: np.ndarray
    bottom: np.ndarray
    most: float = math.inf
    """What the ratio cannot exceed, except by rounding: 1, for a utilization."""

    @property
    def value(self) -> float:
        """The estimate. Nothing over nothing is 0, as in an exact solution."""
        top, bottom = max(float(self.top.sum()), 0.0), float(self.bottom.sum())
        if not bottom:
            return math.inf if top else 0.0
        return min(top / bottom, self.most)

    def half_width(self, confidence: float) -> float:
        """How far the interval reaches on each side of the estimate, by Student's t."""
        k, bottom = len(self.top), float(self.bottom.sum())
        if not bottom:
            return self.value
        deviation = float(self._residuals().std(ddof=1))
        return _t(confidence, k - 1) * deviation * math.sqrt(k) / bottom

    def interval(self, confidence: float) -> Interval:
        """`(low, high)`, kept to the values that are possible."""
        value, reach = self.value, self.half_width(confidence)
        low = 0.0 if value == math.inf else max(value - reach, 0.0)
        return low, min(value + reach, self.most)

    def relative_width(self, confidence: float) -> float:
        """The half-width as a fraction of the estimate; infinite if nothing was completed."""
        if not self.bottom.sum():
            return math.inf
        return self.half_width(confidence) / self.value if self.value else 0.0

    def correlation(self) -> float:
        """The correlation of each segment with the next. Near 0 if they are independent."""
        if not self.bottom.sum():
            return 0.0
        residuals = self._residuals()
        spread = float(residuals @ residuals)
        only_rounding = spread <= 1e-18 * float(self.top @ self.top)
        return 0.0 if only_rounding else float(residuals[1:] @ residuals[:-1]) / spread

    def _residuals(self) -> np.ndarray:
        return self.top - self.value * self.bottom
