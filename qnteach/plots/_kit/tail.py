"""A falling curve on a logarithmic axis, which has no zero for it to reach."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes


def draw_tail(ax: Axes, x: np.ndarray, shares: np.ndarray, floor: float, **look: Any) -> None:
    """Draw shares that fall from above `floor`. If they pass it, an arrowhead ends the curve."""
    below = np.flatnonzero(shares < floor)
    if len(below):
        end = below[0]
        logs = np.log([max(shares[end], floor**3), shares[end - 1]])
        crossing = np.interp(np.log(floor), logs, [x[end], x[end - 1]])
        x, shares = np.append(x[:end], crossing), np.append(shares[:end], floor)
        look |= {"marker": "v", "markevery": [end]}
    ax.plot(x, shares, **look)
