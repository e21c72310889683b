import pytest

from qnteach.plots._kit.picture import magnify, new_figure
from qnteach.widgets._kit._typesetting import share_layouts

CHANGES = [
    {"text": "another"},
    {"position": (0.1, 0.8)},
    {"size": 20},
    {"weight": "bold"},
    {"family": "serif"},
    {"ha": "right"},
    {"va": "top"},
    {"multialignment": "right"},
    {"linespacing": 3},
    {"rotation": 70},
    {"rotation_mode": "anchor"},
    {"parse_math": False},
    {"wrap": True},
]


def pixels(change, layouts=None, scale=1):
    figure, canvas = new_figure((200, 200))
    label = figure.text(0.5, 0.3, "a line that is too long to fit\n$x^2$", rotation=20)
    label.set(**change)
    if layouts is not None:
        share_layouts([label], layouts)
    magnify(figure, scale)
    canvas.draw()
    return bytes(canvas.buffer_rgba())


@pytest.mark.parametrize(("change", "scale"), [({}, 2), *((change, 1) for change in CHANGES)])
def test_a_changed_label_is_drawn_as_matplotlib_would_draw_it(change, scale):
    layouts = {}
    before = pixels({}, layouts)
    assert pixels(change, layouts, scale) == pixels(change, None, scale) != before


def test_a_label_that_only_moves_is_laid_out_once():
    layouts = {}
    pixels({}, layouts)
    (first,) = layouts.values()
    pixels({"position": (0.2, 0.2)}, layouts)
    assert [layout is first for layout in layouts.values()] == [True]
