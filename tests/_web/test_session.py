"""A cell run alone shows what it would have shown had every cell above it been run."""

import numpy as np
import pytest

from qnteach._web.session import Fault, Session

CHAPTERS = {
    "rebound": (["x = 1", "y = x + 1", "x = 10", "x + y"], 12),
    "added to": (["x = 1", "x += 2", "x"], 3),
    "appended to": (["x = []", "for i in range(3):\n    x.append(i)", "sum(x)"], 3),
    "item set": (["x = {}", "x['a'] = 2\nprint(x)", "x"], {"a": 2}),
    "changed by a function": (["def f(v): v.append(1)\nx = []", "f(x)\nx", "x"], [1]),
    "defined after its user": (["def f(): return g()", "def g(): return 5", "f()"], 5),
    "default argument": (["n = 4", "f = lambda n=n: n", "f()"], 4),
    "comprehension": (["n = 4", "[n for n in range(2)]", "n"], 4),
    "dataclass": (["import dataclasses as d\n@d.dataclass\nclass A:\n    b: 'int'", "A(3).b"], 3),
    "drawn from": (
        ["import numpy as np\nrng = np.random.default_rng(1)", "rng.random()", "rng.random()"],
        np.random.default_rng(1).random(2)[1],
    ),
}


@pytest.mark.parametrize(("cells", "expected"), CHAPTERS.values(), ids=CHAPTERS)
def test_a_cell_gets_what_it_needs_however_often_and_after_whatever_it_is_run(cells, expected):
    session = Session()
    assert session.run(cells) == [expected]
    for end in range(1, len(cells) + 1):
        session.run(cells[:end])
    assert session.run(cells) == [expected]


def test_what_a_cell_does_not_need_is_not_run():
    cells = ["import no_such_module\nx = 2\n1 / 0", "answer = 1 / 0", "answer = x\nanswer"]
    assert Session().run(cells) == [2]


def test_an_edit_reaches_the_cells_that_build_on_it():
    session = Session()
    assert session.run(["x = 1", "y = 2 * x", "y"]) == [2]
    assert session.run(["x = 5", "y = 2 * x", "y"]) == [10]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["x = 0\n1 / x"], "ZeroDivisionError: division by zero\n\nLine 2: 1 / x"),
        (["x = 1 / 0", "x"], "Line 1 of an earlier cell: x = 1 / 0"),
        (["x = 1\ny = 3 s"], "Line 2: y = 3 s"),
        (["raise SystemExit"], "SystemExit"),
    ],
)
def test_a_fault_names_the_line(cells, words):
    [fault] = Session().run(cells)
    assert isinstance(fault, Fault) and words in fault


def test_printing_is_kept_in_order_and_cut_short():
    assert Session().run(["print(1)\nprint(2)\ndisplay(3)\n4"]) == ["1\n2\n", 3, 4]
    [text] = Session().run(["for i in range(10**5): print(i)"])
    assert len(text) < 21_000 and text.endswith("… and more.\n")
