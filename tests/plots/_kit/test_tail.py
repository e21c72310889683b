import math

import numpy as np
import pytest

import qnteach as qn
from qnteach.plots._kit.tail import draw_tail


@pytest.mark.parametrize(("last", "end", "marker"), [(20, math.log(1000), "v"), (5, 5, "None")])
def test_a_tail_ends_in_an_arrowhead_where_it_passes_the_floor(last, end, marker):
    ax, x = qn.plots.Picture("A tail").ax, np.arange(last + 1.0)
    draw_tail(ax, x, np.exp(-x), 0.001)
    (line,) = ax.lines
    assert line.get_xydata()[-1] == pytest.approx([end, math.exp(-end)])
    assert line.get_marker() == marker
