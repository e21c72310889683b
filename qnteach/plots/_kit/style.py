"""The look that every picture in the book shares.

It is applied only while one of our pictures is made or drawn, so a student's own matplotlib
settings are neither used nor changed. The colours are Okabe and Ito's colour-blind-safe set.
"""

import functools
import itertools
import math
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.rcsetup import cycler
from matplotlib.typing import LineStyleType
from numpy.typing import ArrayLike

Look: TypeAlias = dict[str, Any]
"""Keywords for matplotlib, such as a colour and a line width."""

BLUE, RED, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#B8609A"
ORANGE, SKY, BROWN = "#C98A00", "#3D9BD1", "#7A5C3E"
INK, GREY, PALE = "#222222", "#6B6B6B", "#E6E6E6"
PALETTE = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY, BROWN)
DASHES: tuple[LineStyleType, ...] = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
BACKING: Look = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5}
"""A text's `bbox`, for labels that lines may cross."""
DRAWING = threading.RLock()
"""JupyterLab may answer a widget while a cell runs, and matplotlib draws one thing at a time."""

_USUAL = {"cpu": BLUE, "disk": RED, "drum": GREEN, "terminals": GREY}
_WIDE_FONTS = ("Noto Sans CJK JP", "Noto Sans CJK SC", "Microsoft YaHei", "Arial Unicode MS")


@functools.cache
def _settings() -> dict[Any, Any]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    settings: dict[Any, Any] = {
        "font.family": ["DejaVu Sans", *[name for name in _WIDE_FONTS if name in installed][:1]],
        "font.size": 11,
        "text.usetex": False,
        "text.color": INK,
        "figure.facecolor": "white",
        "axes.facecolor": "white",
        "axes.edgecolor": GREY,
        "axes.labelcolor": INK,
        "axes.titlesize": 11,
        "axes.titleweight": "bold",
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": cycler(color=PALETTE),
        "axes.grid": False,
        "axes.axisbelow": True,
        "grid.color": PALE,
        "xtick.color": INK,
        "ytick.color": INK,
        "xtick.labelsize": 10,
        "ytick.labelsize": 10,
        "lines.linewidth": 2,
        "legend.frameon": False,
    }
    return dict(matplotlib.RcParams(settings))  # checked, and in the form that matplotlib keeps


def _swap(settings: dict[Any, Any]) -> dict[Any, Any]:
    """Put checked settings in force, and return those that they replace.

    `rc_context` copies and checks every setting each time, which is a tenth of a widget's move.
    matplotlib promises to keep `_get` and `_set` for this use.
    """
    replaced = {key: matplotlib.rcParams._get(key) for key in settings}
    for key, value in settings.items():
        matplotlib.rcParams._set(key, value)
    return replaced


@contextmanager
def styled() -> Iterator[None]:
    """Apply the book's look, as a `with` block or as the decorator `@styled()`."""
    with DRAWING, warnings.catch_warnings():
        # matplotlib warns of each missing letter at each drawing; `lettering` warns once a name.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        theirs = _swap(_settings())
        try:
            yield
        finally:
            _swap(theirs)


def colours(names: Iterable[str]) -> dict[str, str]:
    """A colour for each name. The CPU, the disk and the drum keep theirs across the book."""
    names = list(names)
    taken = {_USUAL.get(name.lower()) for name in names}
    free = itertools.cycle([colour for colour in PALETTE if colour not in taken])
    return {name: _USUAL.get(name.lower()) or next(free) for name in names}


def plain(text: object, longest: int | None = None) -> str:
    """A user's text, escaped so that matplotlib does not read it as mathematics."""
    text = str(text)
    if longest is not None and len(text) > longest:
        text = text[: longest - 1] + "…"
    return text.replace("$", r"\$")


def steady(top: float) -> float:
    """The least of 1, 2, 5, 10, 20, ... that holds `top`: an axis limit that seldom moves."""
    if not 0 < top < math.inf:
        return 1.0
    unit = 10.0 ** math.floor(math.log10(top))
    return next(step * unit for step in (1, 2, 5, 10) if step * unit >= top * (1 - 1e-9))


def holding(usual: float, *values: ArrayLike) -> float:
    """The top of an axis: `usual` while the values fit under it, or else a round number above them.

    Infinities and NaN are passed over. The round numbers are closer together than `steady`'s, so
    a curve that outgrows its frame still fills most of the next.
    """
    numbers = np.concatenate([np.ravel(np.asarray(each, dtype=float)) for each in values])
    most = numbers[np.isfinite(numbers)].max(initial=0.0)
    if most <= usual:
        return usual
    unit = 10.0 ** math.floor(math.log10(most))
    return next(step * unit for step in (1.5, 2, 3, 5, 7, 10, 15) if step * unit >= 1.02 * most)
