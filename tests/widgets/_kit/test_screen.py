"""What Python sends to the browser, for the room that the browser reports."""

import base64
import io
import json
from types import SimpleNamespace

import numpy as np
import pytest
from picture_check import flaws
from PIL import Image

import qnteach as qn
from qnteach.widgets._kit import _controlled, _script

XS = np.arange(11.0)


def frame(figure):
    left, right = figure.subplots(1, 2)
    left.set(xlim=(0, 10), ylim=(0, 100), xlabel="load", ylabel="delay (s)")
    right.set(xlim=(-1, 2), ylim=(0, 100), ylabel="busy")
    right.set_xticks([0, 1], ["CPU", r"\$5 disk"])
    return left, right


def draw(axes, slope, **_):
    axes[0].plot(XS, slope * XS, color="red")
    axes[0].plot(XS, 100 - XS, color="blue", label="limit")
    axes[1].bar([0, 1], [slope, 2 * slope])
    return f"The slope is {slope}."


def make(draw=draw, frame=frame, **options):
    controls = {"slope": qn.widgets.slider("Slope", 0, 9, 2)} | options.pop("controls", {})
    return qn.widgets.Widget("A line", controls, frame, draw, **options)


def fitted(widget, width, density=1, height=0):
    screen = widget.view.children[-1]
    screen.room = {"width": width, "height": height, "density": density}
    return screen


def shown(screen):
    return Image.open(io.BytesIO(base64.b64decode(screen.picture["src"].partition(",")[2])))


def ask(screen, question):
    screen._handle_custom_msg({"ask": question}, [])


def said(series):
    return dict(zip(series["heads"], series["values"], strict=True))


@pytest.mark.parametrize("density", [1, 1.25, 2, 3])
@pytest.mark.parametrize("width", [333, 701, 844, 1811])
def test_the_picture_has_one_pixel_for_each_of_the_screens(width, density):
    screen = fitted(make(), width, density)
    assert shown(screen).width == int(width * density)
    assert screen.picture["width"] * density == pytest.approx(shown(screen).width)


def test_a_low_room_limits_the_picture_and_png_keeps_its_size():
    widget = make()
    assert shown(fitted(widget, 1800, height=540)).size == (1350, 540)
    assert Image.open(io.BytesIO(widget.png)).size == (900, 360)


def test_only_a_change_of_layout_draws_again():
    calls = []
    widget = make(lambda axes, slope: calls.append(slope) or "Drawn.")
    for width in (900, 700, 1500):
        fitted(widget, width, 2)
    assert len(calls) == 1
    fitted(widget, 350)
    assert len(calls) == 2


def test_a_large_picture_is_coarse_in_a_drag_and_sharp_when_asked(monkeypatch):
    now = SimpleNamespace(monotonic=lambda: 100.0)
    monkeypatch.setattr(_controlled, "time", now)
    widget = make()
    screen = fitted(widget, 1800, 2)
    widget.controls["slope"].value = 3
    assert shown(screen).width == 3600 and not screen.picture["coarse"]
    widget.controls["slope"].value = 4
    assert shown(screen).width < 1800 and screen.picture["coarse"]
    ask(screen, "sharp")
    assert shown(screen).width == 3600 and not screen.picture["coarse"]


def test_a_move_is_one_message(monkeypatch):
    widget, sent = make(), []
    screen = fitted(widget, 900)
    monkeypatch.setattr(screen, "_send", lambda message, buffers: sent.append(message["state"]))
    widget.controls["slope"].value = 3
    assert [set(state) for state in sent] == [{"picture", "value"}]


def nested(figure):
    grid = figure.add_gridspec(1, 2)
    return [figure.add_subplot(cell) for cell in (grid[0], *grid[1].subgridspec(1, 2))]


def with_twin_and_colour_bar(figure):
    left, right = figure.subplots(1, 2)
    left.twinx()
    figure.colorbar(right.imshow([[0, 1]], aspect="auto"))
    return [left, right]


GRIDS = {
    "row": lambda figure: figure.subplots(1, 3, sharey=True),
    "square": lambda figure: figure.subplots(2, 2, sharex=True).ravel(),
    "mosaic": lambda figure: figure.subplot_mosaic("aab;cdb").values(),
    "nested": nested,
    "subfigures": lambda f: [ax for part in f.subfigures(1, 2) for ax in part.subplots(1, 2)],
    "placed": lambda figure: [figure.add_axes((x, 0.15, 0.35, 0.8)) for x in (0.1, 0.6)],
    "twin and colour bar": with_twin_and_colour_bar,
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("grid", GRIDS)
def test_on_a_phone_any_grid_is_one_column_in_reading_order(grid):
    widget = make(lambda axes, slope: "Empty.", lambda figure: list(GRIDS[grid](figure)))
    assert flaws(widget, width=350) == []
    panels = widget._canvas.axes
    boxes = [ax.get_window_extent() for ax in panels]
    assert all(above.y0 > below.y1 for above, below in zip(boxes, boxes[1:], strict=False))
    assert all(box.width > 250 and box.height > 100 for box in boxes)
    assert all(ax.get_xticklabels() and ax.get_yticklabels() for ax in panels)


def test_a_drawing_scrolls_rather_than_shrink_past_reading():
    widget = make(lambda ax, slope: "Empty.", lambda figure: figure.subplots().set_axis_off())
    assert fitted(widget, 350).picture["least"] > 0.6 * 900


def test_the_pointer_reads_curves_bars_and_ghosts():
    widget = make().set(slope=5)
    screen = fitted(widget, 900)
    assert screen.readings is None
    ask(screen, "readings")
    curves, bars = screen.readings
    by_name = {series["name"]: said(series)["load: 4"] for series in curves["series"]}
    assert by_name == {"delay (s)": "20", "limit": "96", "at the start": "8"}
    assert [said(series) for series in bars["series"]] == [{"CPU": "5"}, {"$5 disk": "10"}]
    assert [scale[0] for scale in curves["scales"]] == ["load: 0", "delay (s): 100"]

    picture, (x, y) = shown(screen), curves["series"][0]["places"][4]
    red, green, *_ = picture.getpixel((int(x * picture.width), int(y * picture.height)))
    assert red == 255 and green < 100, "the place is not on the curve"
    widget.set(slope=6)
    assert screen.readings is None


def test_only_a_curve_that_moved_leaves_a_ghost():
    widget = make()
    assert widget._canvas.ghosts == []
    (ghost,) = widget.set(slope=5)._canvas.ghosts
    assert list(ghost.get_ydata()) == list(2 * XS)
    assert widget.png != make(ghost=False).set(slope=5).png
    fitted(widget, 350)
    (ghost,) = widget._canvas.ghosts
    assert list(ghost.get_ydata()) == list(2 * XS)
    assert widget.reset()._canvas.ghosts == []


def test_a_ghost_ends_in_an_arrowhead_inside_an_axis_that_has_shrunk():
    def fitting(axes, slope):
        axes[0].set_ylim(0, 10 * slope)
        axes[0].plot(XS, slope * XS)
        return "Fitted."

    widget = make(fitting).set(slope=1)
    (ghost,) = widget._canvas.ghosts
    assert np.nanmax(ghost.get_ydata()) == 10 and flaws(widget) == []
    assert (ghost.get_marker(), ghost.get_markevery()) == ("^", [5])
    (ghost,) = widget.set(slope=5)._canvas.ghosts
    assert list(ghost.get_ydata()) == list(2 * XS) and ghost.get_marker() == "None"


def test_a_ghost_is_not_shown_against_other_axes_or_other_data():
    def relabel(axes, slope):
        axes[0].set_ylabel("delay" if slope < 5 else "cost")
        return draw(axes, slope)

    assert make(relabel).set(slope=5)._canvas.ghosts == []
    path = _controlled.ipywidgets.Text("")
    assert make(controls={"path": path}).set(slope=5, path="b.csv")._canvas.ghosts == []


def test_a_label_steps_out_of_a_curves_way_and_back():
    def labelled(figure):
        ax, _ = frame(figure)
        return ax, ax.text(5, 30, "a label", animated=True)

    def level(parts, slope):
        parts[0].plot(XS, np.full(11, 16 * slope / 2))
        return "Level."

    widget = make(level, labelled).set(slope=4)
    label = widget._canvas.axes[1]
    assert flaws(widget) == [] and 0 < abs(label.get_position()[1] - 30) < 8
    widget.set(slope=1)
    assert label.get_position() == (5, 30)


DAYS = np.arange("2026-01-01", "2026-01-04", dtype="datetime64[D]")
UNUSUAL = {
    "names": lambda ax, k: (ax.plot(list("abc"), [1, k, 2]), ax.text("b", k, "peak")),
    "dates": lambda ax, k: (ax.plot(DAYS, [1, k, 2]), ax.text(DAYS[1], k, "peak")),
    "bars of dates": lambda ax, k: ax.bar(DAYS, [1, k, 2]),
    "logarithms": lambda ax, k: (ax.loglog([0, 1, 2], [0, k, np.inf]), ax.text(1, k, "peak")),
    "arrow": lambda ax, k: (ax.plot([0, 1, 2], [1, k, 2]), ax.annotate("a", (1, k), arrowprops={})),
    "guides": lambda ax, k: (ax.axline((0, 0), slope=k), ax.axhline(0.5), ax.text(0, 0.5, "x")),
    "nothing": lambda ax, k: (ax.plot([], "o"), ax.scatter([], []), ax.text(np.nan, k, "lost")),
    "statistics": lambda ax, k: (ax.hist([1, k]), ax.boxplot([1, k]), ax.errorbar(1, k, 1)),
    "areas": lambda ax, k: (ax.stairs([1, k]), ax.fill_between([0, k], 1), ax.vlines([], 0, 1)),
    "fields": lambda ax, k: (ax.imshow([[0, k], [1, 2]]), ax.contour([[0, k], [1, 2]])),
    "pie": lambda ax, k: ax.pie([1, k], labels=["a", "b"]),
    "polar": lambda ax, k: (ax.plot([0, 1, 2], [1, k, 2]), ax.text(1, k, "peak")),
    "3d": lambda ax, k: (ax.plot([0, 1, 2], [1, k, 2], [0, 1, 2]), ax.text(1, k, 1, "peak")),
}


@pytest.mark.parametrize("kind", UNUSUAL)
def test_the_kit_takes_whatever_matplotlib_draws(kind):
    projection = kind if kind in ("polar", "3d") else None
    widget = make(
        lambda ax, slope: UNUSUAL[kind](ax, slope) and "Drawn.",
        lambda figure: figure.add_subplot(projection=projection),
    )
    for width, slope in [(900, 5), (350, 6)]:
        screen = fitted(widget.set(slope=slope), width)
        ask(screen, "readings")
        assert widget.error is None and json.dumps(screen.readings, allow_nan=False) != "null"


def test_a_still_is_marked_in_a_strip_that_a_page_can_crop():
    data, metadata = make()._repr_mimebundle_()
    still = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
    assert still.width == 2 * metadata["image/png"]["width"] == 1800
    edge, colours = 2 * metadata["qnteach"]["still"]["mark"], still.convert("RGBA")
    assert colours.getpixel((0, edge - 1)) != colours.getpixel((0, edge)) == (255, 255, 255, 255)


def test_a_script_takes_in_each_import_once(tmp_path):
    (tmp_path / "a.js").write_text('import { b } from "./b.js";\nimport { c } from "./c.js";\nA')
    (tmp_path / "b.js").write_text('import { c } from "./c.js";\nB')
    (tmp_path / "c.js").write_text("C")
    assert _script.module(tmp_path / "a.js").split() == ["C", "B", "A"]
