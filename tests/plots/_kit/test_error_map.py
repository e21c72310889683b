import math

import pytest

import qnteach as qn


def test_error_map_prints_each_error_in_its_cell():
    picture = qn.plots.error_map(["$a_", 2], [5, 6], [[0.123, -2], [0, math.nan]], "$x_", "y")
    cells = {text.get_position(): text.get_text() for text in picture.ax.texts}
    assert cells == {(0, 0): "+12.3%", (1, 0): "-200%", (0, 1): "0"}
    assert picture.png.startswith(b"\x89PNG")


def test_error_map_refuses_a_wrong_shape():
    with pytest.raises(ValueError, match=r"lengths \[1\]"):
        qn.plots.error_map([1, 2], [1], [[0.1]], "x", "y")
    with pytest.raises(ValueError, match="17 x values"):
        qn.plots.error_map(range(17), [1], [[0] * 17], "x", "y")


def test_a_huge_error_does_not_make_a_large_one_look_blank():
    (image,) = qn.plots.error_map(range(3), [1], [[0.01, 0.38, 9]], "x", "y").ax.images
    small, large, _ = image.to_rgba(image.get_array())[0, :, :3].mean(axis=1)
    assert small > 0.9 and large < 0.6
