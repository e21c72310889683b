"""One moment of an animation, drawn by matplotlib from what the browser would be sent."""

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, Polygon, Rectangle, Wedge

from ...plots._kit.picture import new_figure
from ...plots._kit.style import BACKING, GREY, INK, plain
from .ledger import Move
from .shapes import Json, Shape, disc, path, shortened, text

_POINTS = 0.72  # to a pixel
_SIDE, _ROW = 290, 21
_ALIGN = {"start": "left", "middle": "center", "end": "right"}


def _draw(ax: Axes, shape: Shape, x: float, y: float) -> Artist:
    """Draw a shape, moved by x and y."""
    if shape["kind"] == "text":
        return ax.text(
            x + shape["x"],
            y + shape["y"],
            plain(shape["words"]),
            color=shape["ink"],
            size=shape["size"] * _POINTS * 0.9,  # DejaVu is wider than a browser's usual font
            weight="bold" if shape["bold"] else "normal",
            ha=_ALIGN[shape["anchor"]],
            va="center_baseline",
            bbox=BACKING if shape["backed"] else None,
        )
    look = {
        "facecolor": (shape["ink"], shape["fill"]),
        "edgecolor": (shape["ink"], shape["stroke"]),
        "linewidth": shape["width"] * _POINTS,
    }
    if shape["kind"] == "path":
        return ax.add_artist(
            Polygon([(x + a, y + b) for a, b in shape["points"]], closed=False, **look)
        )
    if 2 * shape["r"] >= max(shape["w"], shape["h"]) - 0.2:
        centre = (x + shape["x"] + shape["r"], y + shape["y"] + shape["r"])
        return ax.add_artist(Wedge(centre, shape["r"], 0, 360, **look))
    corner, style = (x + shape["x"], y + shape["y"]), f"round,pad=0,rounding_size={shape['r']}"
    return ax.add_artist(FancyBboxPatch(corner, shape["w"], shape["h"], boxstyle=style, **look))


def _jobs(stage: Json, classes: list[list[str]], jobs: list[Move]) -> list[Shape]:
    """The jobs that there is room to draw, and each place's count."""
    shapes = []
    for key, place in stage["places"].items():
        here, hidden = [job for job in jobs if job[3] == int(key)], 0
        for _, _, row, _, seat, *_ in here:
            spots, i = (place["seats"], seat) if seat >= 0 else (place["line"], -1 - seat)
            hidden += i >= len(spots)
            ink = classes[row][1] if classes else place["ink"]
            radius = place["seated" if seat >= 0 else "dot"]
            shapes += [
                disc(spot, radius, ink, fill=0.35 if "sheer" in place else 1)
                for spot in spots[i : i + 1]
            ]
        if "count" in place:
            shapes.append(
                text(place["count"], str(len(here)), place["ink"], size=15, anchor="end", bold=True)
            )
        if hidden:
            shapes.append(text(place["more"], f"+{hidden}", anchor="middle"))
    return shapes


def _tables(scene: Json, readout: Json) -> tuple[list[Shape], float]:
    """The counters and the gauges, and their height."""
    gauges = [["", INK, *scene["headings"]], *(row[:4] for row in readout["gauges"])]
    shapes, y = [], 12.0
    for rows in (readout["counts"], gauges):
        columns = len(rows[0]) - 2
        for i, (label, ink, *cells) in enumerate(rows):
            shapes.append(text((0, y), shortened(label, 18 if columns < 3 else 14), ink))
            for j, cell in enumerate(cells[::-1]):
                at = (_SIDE - 10 - j * (160 if columns < 3 else 190) / columns, y)
                shapes.append(text(at, cell, INK if i else GREY, anchor="end"))
            y += _ROW
            shapes += [path([(0, y - 11), (_SIDE - 10, y - 11)], stroke=0.3, width=1)] * (i == 0)
        y += 12
    for name, ink in scene.get("classes", []):
        shapes += [disc((6, y), 5, ink, fill=1), text((18, y), shortened(name, 30))]
        y += _ROW
    return shapes, y - 12


def moment(scene: Json, stretch: Json) -> Figure:
    """The stage, the chart and the counters as a stretch begins."""
    stage, readout = scene.get("wide") or scene["narrow"], stretch["readouts"][0]
    parts = [
        (stage["shapes"] + _jobs(stage, scene.get("classes", []), stretch["jobs"]), *stage["size"])
    ]
    if chart := scene.get("chart"):
        token = [disc(readout["token"], 5, INK, fill=1)] if readout["token"] else []
        parts.append((readout["shapes"] + chart["shapes"] + token, *chart["size"]))
    tables, tall = _tables(scene, readout)
    parts.append((tables, _SIDE, tall))
    size = (int(sum(part[1] + 14 for part in parts)), int(max(part[2] for part in parts)) + 16)
    figure, _ = new_figure(size)
    figure.set_layout_engine("none")
    ax = figure.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(size[1], 0))
    ax.set_axis_off()
    x = 4.0
    for shapes, width, _ in parts:
        for shape in shapes:
            _draw(ax, shape, x, 8)
        x += width + 14
    if reveal := stage.get("reveal"):
        (start, end), (left, *_, right, _) = reveal["times"], reveal["box"]
        edge = 4 + left + (right - left) * (stretch["from"] - start) / (end - start)
        for shape in reveal["shapes"]:
            _draw(ax, shape, 4, 8).set_clip_path(
                Rectangle((0, 0), edge, size[1], transform=ax.transData)
            )
    return figure


def blank() -> Figure:
    """The picture for a setting that has no answer."""
    figure, _ = new_figure((900, 200))
    figure.text(0.5, 0.5, "No answer here", ha="center", size=18, color=GREY)
    return figure
