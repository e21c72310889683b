"""A figure that displays itself, kept outside pyplot so that nothing holds on to it."""

import base64
import io
import struct
import zlib
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from .lettering import LetteringCanvas
from .style import styled

try:
    from isal.isal_zlib import compress as _compress_fast
except ImportError:  # it is built for the common processors, and not for a browser
    from zlib import compress as _compress_fast  # type: ignore[assignment]

Bundle: TypeAlias = tuple[dict[str, Any], dict[str, Any]]
"""What Jupyter is given to show: the data by MIME type, and its metadata."""

SAVED_DENSITY = 2
"""How many pixels of a saved picture span one pixel of the page."""

_INK_PIXELS, _SHADES = 300, 48


def new_figure(size: tuple[int, int]) -> tuple[Figure, FigureCanvasAgg]:
    """An empty figure of `size` pixels, and its canvas."""
    figure = Figure(figsize=(size[0] / 100, size[1] / 100), dpi=100, layout="constrained")
    return figure, LetteringCanvas(figure)


def magnify(figure: Figure, scale: float) -> None:
    """Give a figure `scale` times as many pixels each way as it was made with."""
    dpi = 100 * scale + 1e-9 * (scale % 1 > 0)  # matplotlib rounds a width of 899.999... down
    if figure.dpi != dpi:
        figure.set_dpi(dpi)


def encode(pixels: ArrayLike, *, fast: bool = False) -> bytes:
    """RGBA pixels as an exact PNG. A `fast` one, for a slider, keeps its alpha to save a pass.

    Pillow tries several filters on each row, which takes most of its time and does not make a
    chart any smaller. So the rows are compressed as they are, each after a 0 for "no filter".
    """
    image = np.asarray(pixels if fast else Image.fromarray(np.asarray(pixels)).convert("RGB"))
    height, width, channels = image.shape
    rows = np.empty((height, 1 + width * channels), np.uint8)
    rows[:, 0], rows[:, 1:] = 0, image.reshape(height, -1)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6 if fast else 2, 0, 0, 0),  # RGB(A)
        b"IDAT" + (_compress_fast(rows.data, 1) if fast else zlib.compress(rows.data, 6)),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


def _with_palette(image: Image.Image) -> Image.Image:
    """The image in at most 256 colours.

    A chart has a few inks, which are kept exactly. The rest of its colours only soften their
    edges, and each takes the nearest of a few dozen shades. Pillow's own search for the nearest
    is too coarse to tell one pale fill from another.
    """
    counted = sorted(image.getcolors(image.width * image.height) or [], reverse=True)
    colours = np.array([colour for _, colour in counted], np.uint8)
    inks = min(sum(pixels >= _INK_PIXELS for pixels, _ in counted), 256 - _SHADES)
    shades = Image.fromarray(colours[None]).quantize(_SHADES, Image.Quantize.MAXCOVERAGE)
    palette = np.vstack([colours[:inks], np.reshape(shades.getpalette() or [], (-1, 3))[:_SHADES]])
    nearest = (np.square(palette).sum(axis=1) - 2 * colours.astype(int) @ palette.T).argmin(axis=1)
    places = np.zeros((256, 256, 256), np.uint8)
    places[tuple(colours.T)] = nearest
    small = Image.fromarray(places[tuple(np.moveaxis(np.asarray(image), 2, 0))])
    small.putpalette(palette.ravel().tolist())
    return small


def saved_bundle(pixels: ArrayLike, description: str) -> Bundle:
    """What a notebook keeps of pixels drawn at `SAVED_DENSITY`: a small, opaque palette PNG."""
    small = _with_palette(Image.fromarray(np.asarray(pixels)).convert("RGB"))
    file = io.BytesIO()
    small.save(file, "png", dpi=(100 * SAVED_DENSITY,) * 2, compress_level=8)
    data, metadata = image_bundle(file.getvalue(), description)
    metadata["image/png"]["width"] = small.width // SAVED_DENSITY
    return data, metadata


def image_bundle(png: bytes, description: str) -> Bundle:
    """What Jupyter needs to show a picture, and to describe it to those who cannot see it."""
    data = {"image/png": base64.b64encode(png).decode(), "text/plain": description}
    return data, {"image/png": {"alt": description}}


class Picture:
    """A still picture. `ax` and `axes` are ordinary matplotlib axes, to draw more on.

    Args:
        description: What the picture shows, for readers who cannot see it.
        size: Width and height in pixels.
        panels: Passed to `Figure.subplots`, as in `ncols=2`.
    """

    def __init__(self, description: str, size: tuple[int, int] = (720, 340), **panels: Any) -> None:
        self.description = description
        with styled():
            self.figure, self._canvas = new_figure(size)
            self.axes: list[Axes] = list(self.figure.subplots(squeeze=False, **panels).flat)
        self.ax = self.axes[0]

    @property
    def png(self) -> bytes:
        """The picture as the bytes of a PNG file."""
        return encode(self._pixels(1))

    @styled()
    def _pixels(self, scale: float) -> np.ndarray:
        magnify(self.figure, scale)
        try:
            self._canvas.draw()
            return np.asarray(self._canvas.buffer_rgba())
        finally:
            magnify(self.figure, 1)
            self._canvas.get_renderer()  # which lets go of the larger one

    def __repr__(self) -> str:
        return self.description

    def _repr_mimebundle_(self, **_: object) -> Bundle:
        return saved_bundle(self._pixels(SAVED_DENSITY), self.description)
