"""A table of errors, coloured so that the worst region stands out."""

from collections.abc import Iterable

import numpy as np

from ..._display import show
from .picture import Picture
from .style import INK, plain, styled

_MOST_COLUMNS, _MOST_ROWS = 16, 24
_HOPELESS = 50
"""An error of this many per cent has the deepest colour, so a far worse one pales no others."""


@styled()
def error_map(
    x: Iterable[object],
    y: Iterable[object],
    errors: Iterable[Iterable[float]],
    xlabel: str,
    ylabel: str,
    *,
    title: str = "",
) -> Picture:
    """Relative errors over two parameters, as coloured cells that show their percentages.

    The deepest colour stands for the worst error, or for 50% and more.

    Args:
        x: The values across, up to 16.
        y: The values upwards, up to 24.
        errors: A row for each y, with an error for each x. 0.05 is 5% too high; NaN is a gap.
        xlabel: The name and unit of x.
        ylabel: The name and unit of y.
        title: A heading.
    """
    xs, ys = ([plain(show(value)) for value in axis] for axis in (x, y))
    if not (0 < len(xs) <= _MOST_COLUMNS and 0 < len(ys) <= _MOST_ROWS):
        raise ValueError(
            f"there are {len(xs)} x values and {len(ys)} y values; "
            f"there is room for 1 to {_MOST_COLUMNS}, and 1 to {_MOST_ROWS}"
        )
    rows = [list(row) for row in errors]
    if [len(row) for row in rows] != [len(xs)] * len(ys):
        raise ValueError(
            f"the rows of errors have the lengths {[len(row) for row in rows]}; "
            f"there must be {len(ys)} rows, one for each y, of {len(xs)} values each"
        )
    percent = 100 * np.array(rows, dtype=float)
    deepest = min(np.abs(percent[np.isfinite(percent)]).max(initial=0.1), _HOPELESS)
    picture = Picture(f"{title or 'Error'}, by {xlabel} and {ylabel}", (760, 100 + 32 * len(ys)))
    ax = picture.ax
    ax.imshow(percent, "RdBu_r", vmin=-deepest, vmax=deepest, origin="lower", aspect="auto")
    for (row, column), value in np.ndenumerate(percent):
        if np.isfinite(value):
            words = f"{value:+.{int(abs(value) < 100)}f}%" if abs(value) >= 0.05 else "0"
            ink = "white" if abs(value) > 0.6 * deepest else INK
            ax.text(
                column, row, words, ha="center", va="center", size=9 + (len(xs) <= 10), color=ink
            )
    ax.set_xticks(range(len(xs)), xs)
    ax.set_yticks(range(len(ys)), ys)
    ax.set(xlabel=plain(xlabel), ylabel=plain(ylabel), title=plain(title))
    return picture
