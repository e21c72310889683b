import pytest
import sympy as sp

import qnteach as qn
from qnteach.widgets._kit._screen import Room

z = sp.Symbol("z")


def test_the_stepper_reaches_the_same_function_in_either_order():
    widget = qn.widgets.reduction()
    assert widget.numbers == {"rule": "start", "edges": 9, "changed": 0}
    assert widget.set(step=2).numbers == {"rule": "eliminate", "edges": 8, "changed": 4}
    assert "Eliminate state 1" in widget.sentence
    assert "Eliminate state 2" in widget.set(order=1).sentence
    for order in (0, 1):
        assert "G = 0.7 / (1 - 0.2 d - 0.1 t)." in widget.set(step=6, order=order).sentence


def test_the_stepper_fits_a_phone():
    widget, room = qn.widgets.reduction(), Room(300)
    widget._fit(room)
    assert widget.set(step=3).error is None
    size = widget._canvas.size
    assert size[0] * room.zoom(size, narrow=True) <= room.width


@pytest.mark.filterwarnings("error", "ignore:no installed font")
@pytest.mark.parametrize(
    "edges",
    [
        [(0, -1, 1)],
        [(0, "a", z / 2), (0, "b", 0.5)],
        [
            ("$x", "磁盘", sp.Symbol("$^")),
            ("磁盘", "", 0.5),
            ("磁盘", "trap", 0.5),
            ("trap", "trap", 1),
        ],
        [(k, (k * m + 1) % 30, z / 3) for k in range(29) for m in (1, 3, 7)],
    ],
)
@pytest.mark.parametrize("width", [900, 300])
def test_the_stepper_takes_any_chain(edges, width):
    widget = qn.widgets.reduction(qn.MarkovChain(edges))
    widget._fit(Room(width))
    last = widget.controls["step"].max
    for step in (1, last // 2, last):
        assert widget.set(step=step).error is None
    assert "generating function" in widget.sentence


@pytest.mark.parametrize("states", [7, 12])
def test_a_dozen_states_fit_a_phone_without_scrolling(states):
    edges = [(k, to, z / 2) for k in range(states - 1) for to in (k + 1, max(k - 2, 0))]
    widget, room = qn.widgets.reduction(qn.MarkovChain(edges)), Room(350)
    widget._fit(room)
    size = widget._canvas.size
    assert widget.error is None and size[0] * room.zoom(size, narrow=True) <= room.width
