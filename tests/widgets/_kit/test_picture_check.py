"""The check finds each kind of flaw, and finds none in the bottleneck widget."""

import numpy as np
import pytest
from picture_check import flaws, settings, sweep

import qnteach as qn
from qnteach.plots._kit.picture import Picture

FLAWS = {
    "leaves the frame": lambda ax: ax.plot([0, 1], [0, 2]),
    "Collection leaves": lambda ax: ax.fill_between([0, 0.2], 0, 2),
    "Rectangle leaves": lambda ax: ax.bar(0.5, 2, 0.1),
    "runs into the label 'here'": lambda ax: ax.axhline(0.52),
    "'here' and 'there' overlap": lambda ax: ax.text(0.52, 0.5, "there"),
    "is cut off": lambda ax: ax.text(0.99, 0.1, "far too long for the room", in_layout=False),
}
HARMLESS = [
    lambda ax: ax.plot([0, 0.3, np.nan, 0.8, 1], [0.52] * 5),
    lambda ax: ax.plot([0, 1, 2], [0.1, 0.1, 0.1]),
]


def flaws_after(add):
    picture = Picture("A test")
    picture.ax.set(xlim=(0, 1), ylim=(0, 1))
    picture.ax.text(0.5, 0.5, "here")
    add(picture.ax)
    return flaws(picture)


@pytest.mark.parametrize("flaw", FLAWS)
def test_each_kind_of_flaw_is_found(flaw):
    (found,) = flaws_after(FLAWS[flaw])
    assert flaw in found


@pytest.mark.parametrize("add", HARMLESS)
def test_what_is_meant_is_no_flaw(add):
    assert flaws_after(add) == []


@pytest.mark.parametrize("width", [None, 350])
def test_the_start_pages_widget_is_clean_at_its_ends_and_with_a_fast_database(width):
    devices = [qn.Device("CPU", 0.04, servers=4), qn.Device("database", 0.005, visits=4)]
    widget = qn.widgets.bottleneck(qn.Network(devices, think=5), jobs=400)
    assert sweep(widget, width, [{"S_database": 0.0015}, *settings(widget)]) == []
