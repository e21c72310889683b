import io
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy

import qnteach as qn
from qnteach._display import latex_text, markdown_code, show


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.1 + 0.2, "0.3"),
        (-0.0, "0"),
        (92378, "92,378"),
        (92378.4, "92,378"),
        (np.float64(4.88719233e-6), "4.887e-06"),
        (Fraction(453, 8), "453/8"),
        (Fraction(10**20 + 1, 3 * 10**20), "≈ 0.3333"),
        (math.inf, "∞"),
        (sympy.Float(0.88) * sympy.Symbol("x"), "0.88*x"),
    ],
)
def test_show(value, text):
    assert show(value) == text


def test_neighbouring_floats_at_a_tie_display_alike():
    assert show(math.nextafter(0.12345, 0)) == show(math.nextafter(0.12345, 1))


def test_text_stays_text():
    assert markdown_code("<b>*$") == "<code>&#60;b&#62;&#42;&#36;</code>"
    assert latex_text("a$b") == r"\text{a}\unicode{x24}\text{b}"


def test_a_long_table_keeps_its_ends():
    lines = repr(qn.Table(["n"], [[n] for n in range(1000)])).split()
    assert len(lines) == 62 and lines[1] == "0" and lines[-1] == "999"


def test_a_ragged_table_names_the_row():
    with pytest.raises(ValueError, match="row 2 has 1 values"):
        qn.Table(["a", "b"], [[1, 2], [3]])


def test_a_frame_holds_every_row_as_unrounded_numbers():
    rows = [[n, Fraction(n, 3), None] for n in range(100)]
    frame = qn.Table(["n", "third", "unknown"], rows).to_frame()
    assert (frame.index.name, list(frame.columns)) == ("n", ["third", "unknown"])
    assert frame["third"].tolist() == [n / 3 for n in range(100)]
    assert frame["unknown"].isna().all() and set(frame.dtypes) == {np.dtype(float)}


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_results_print_on_a_console_that_lacks_their_characters(encoding, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr("sys.stdout", console)
    print(qn.Table(["λ − 1", "磁"], [[math.inf, 1]]))
    print(qn.Trace([0], [1]), qn.laws.output_flow)
    print(qn.exercises.measuring_networks.three_jobs.check(None))
    lines = console.buffer.getvalue().decode(encoding).splitlines()
    assert lines[:2] == [r"lambda - 1  \u78c1", "       inf       1"]
    assert any("arrival rate lambda" in line for line in lines)


def test_a_console_that_has_the_characters_keeps_them(monkeypatch):
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(io.BytesIO(), "utf-8"))
    assert str(qn.Table(["λ"], [[math.inf]])) == "λ\n∞"


def test_the_scalability_laws_parameters_are_spelt_out_on_such_a_console(monkeypatch):
    fit = qn.LoadTest([1, 2, 4, 8, 16, 32], [10, 19, 34, 52, 60, 50]).scalability()
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert "contention alpha" in str(fit) and "\\u" not in str(fit)


def test_a_sentence_that_starts_with_a_number_is_set_to_the_left_and_a_quantity_to_the_right():
    rows = [["2 s was the longest that any took", "2.5 s"], ["none failed", "12.5 s"]]
    assert repr(qn.Table(["note", "time"], rows)).splitlines()[1:] == [
        "2 s was the longest that any took   2.5 s",
        "none failed                        12.5 s",
    ]
