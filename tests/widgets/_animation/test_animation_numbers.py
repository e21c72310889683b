"""The figures that each kind of animation shows, and what it refuses."""

import json
import math
import subprocess
import sys

import pytest
import sympy

import qnteach as qn
from qnteach import Device, Network
from qnteach.widgets._animation.reel import Reel

animation = qn.widgets.animation
QUEUE = Network([Device("server", 1)])
p, z = sympy.symbols("p z")
DOUBLE = qn.MarkovChain([(0, 0, z * (1 - p)), (0, 1, p), (1, 1, z * (1 - p)), (1, -1, p)])


def after(widget, stills):
    """The readout after so many times the length of a still's run."""
    subject = widget._subject()
    return subject.readout(Reel(subject).skip(stills * subject.still_after))


def test_the_gauges_close_on_the_papers_figures():
    x, r, cpu, *_ = after(animation(), 12).gauges
    assert (x.expected, r.expected, cpu.expected) == pytest.approx((0.715, 5.2, 0.715), rel=0.01)
    assert (x.measured, cpu.measured) == pytest.approx((0.715, 0.715), rel=0.06)
    assert r.measured == pytest.approx(5.2, rel=0.15)


def test_the_load_goes_well_past_the_knee_and_the_line_counts_only_jobs_that_wait():
    site = Network([Device("CPU", 0.04, servers=4), Device("database", 0.005, 4)], think=5)
    widget = animation(site, jobs=100)
    assert widget.controls["jobs"].max > 500  # the knee is at 253
    assert widget.numbers["queue_length"]["CPU"] > widget.numbers["queue_length"]["database"]
    assert "The longest line is at database" in widget.sentence


def test_a_trace_ends_on_the_totals_of_figure_8():
    numbers = animation(qn.systems.twenty_seconds()).numbers
    assert [numbers[key] for key in "TABCW"] == [20, 7, {"queue": 16}, 10, 40]


def test_figure_15_grows_to_its_own_occupancies_beside_those_of_hst():
    widget = animation(qn.systems.two_devices())
    assert widget.numbers["occupancy"] == pytest.approx({(2, 0): 0.8, (1, 1): 0.15, (0, 2): 0.05})
    rings = {(2, 0): 361 / 453, (1, 1): 76 / 453, (0, 2): 16 / 453}
    assert widget._subject().watcher.chart.expected == pytest.approx(rings)


def test_a_network_trace_may_be_open_and_have_jobs_pass_through_in_no_time():
    log = [(1, 0, "b"), (1, "b", "a"), (2, "a", "a"), (3, "a", "b"), (3, "b", 0), (3, 0, "a")]
    numbers = animation(qn.NetworkTrace.from_moves({"a": 0, "b": 0}, log, end=4)).numbers
    assert numbers["B"] == {"a": 3, "b": 0} and numbers["present"] == {"a": 1, "b": 0}


def test_the_time_in_each_state_closes_on_the_product_form():
    widget = animation(Network([Device("a", 2), Device("b", 1), Device("c", 1)]), 2, show="states")
    weights = {(2, 0, 0): 4, (1, 1, 0): 2, (1, 0, 1): 2, (0, 2, 0): 1, (0, 1, 1): 1, (0, 0, 2): 1}
    shares = {state: weight / 11 for state, weight in weights.items()}
    assert widget._subject().watcher.chart.expected == pytest.approx(shares)
    assert after(widget, 3).numbers["occupancy"] == pytest.approx(shares, abs=0.02)


def test_arrivals_in_a_closed_network_see_it_with_one_job_fewer():
    widget = animation(Network([Device("a", 1), Device("b", 1)]), 3, show="arrivals", of="b")
    *_, overall, seen = after(widget, 3).gauges
    assert (overall.expected, seen.expected) == pytest.approx((1.5, 1))
    assert (overall.measured, seen.measured) == pytest.approx((1.5, 1), abs=0.07)


def test_even_arrivals_are_measured_without_a_prediction():
    even = Network([Device("server", qn.Constant(1))])
    widget = animation(even, arrival_rate=0.5, arrival_shape=qn.Constant(1), show="arrivals")
    assert widget.numbers["seen_on_arrival"] == 0
    assert widget.numbers["queue_length"]["server"] == pytest.approx(0.5, abs=0.001)
    assert "There is no prediction" in widget.sentence


def test_the_percentiles_of_one_queue_are_those_of_an_exponential():
    found = after(animation(QUEUE, arrival_rate=0.5, show="response times"), 6)
    exact = {share: -2 * math.log(1 - share / 100) for share in (50, 90, 99)}
    assert found.numbers["percentiles"] == pytest.approx(exact, rel=0.1)
    assert [gauge.expected for gauge in found.gauges[-3:]] == pytest.approx([*exact.values()])


def test_a_chains_histogram_grows_towards_the_negative_binomial():
    subject = animation(DOUBLE.subs(p=0.4))._subject()
    walks = Reel(subject).skip(30_000)
    exact = [(n + 1) * 0.4**2 * 0.6**n for n in range(8)]
    assert subject.chart.expected[0][:8] == pytest.approx(exact)
    assert [walks.bins[n] / walks.bins.total() for n in range(8)] == pytest.approx(exact, abs=0.02)


def test_a_walk_may_end_where_it_began_and_count_several_at_a_step():
    chain = qn.MarkovChain([(0, 1, z**2 / 2 + z**4 / 2), (1, 0, 1)], end=0)
    numbers = animation(chain).numbers
    assert (numbers["mean"], numbers["variance"]) == pytest.approx((3, 1), abs=0.07)


def test_a_function_makes_the_system_from_its_own_controls_and_the_load():
    def system(jobs, memory):
        return qn.systems.paging(jobs, memory)

    widget = animation(system, jobs=4, controls={"memory": qn.widgets.slider("pages", 0, 640, 320)})
    exact = qn.solve(qn.systems.paging(9, 100), 9).throughput
    assert widget.set(jobs=9, memory=100).numbers["predicted"].throughput == pytest.approx(exact)
    assert "memory is 0" in widget.set(memory=0).sentence
    request = {"view": "a", "want": "start", "at": 0, "speed": 1, "paused": False}
    assert widget._reply(request)["error"] == widget.sentence


def test_a_saved_notebook_gets_a_marked_still_and_the_same_text_each_time():
    (data, metadata), (again, _) = (animation()._repr_mimebundle_() for _ in range(2))
    assert data["text/plain"] == again["text/plain"] and data["image/png"] == again["image/png"]
    assert "application/vnd.jupyter.widget-view+json" in data and "still" in metadata["qnteach"]


def test_a_recording_is_json_whose_stretches_join_up():
    stretches = json.loads(json.dumps(animation()._recording(3), allow_nan=False))["stretches"]
    assert len(stretches) >= 6
    assert [each["from"] for each in stretches[1:]] == [each["to"] for each in stretches[:-1]]


def test_the_start_pages_animation_needs_no_heavy_library():
    program = """
import sys
import qnteach as qn
qn.widgets.animation()._repr_mimebundle_()
qn.widgets.animation(qn.systems.two_devices())._repr_mimebundle_()
print(*{"scipy", "pandas", "sympy"} & set(sys.modules), end="")
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == ""


@pytest.mark.parametrize(
    ("system", "options", "words"),
    [
        ("CPU", {}, "it must be a Network, a Trace"),
        (QUEUE, {"jobs": 1001}, "the limit is 1,000"),
        (QUEUE, {"jobs": 0}, "nothing would move"),
        (Network([Device(str(k), 1) for k in range(13)]), {"jobs": 1}, "the limit is 12"),
        (Network([Device("a", p)]), {"jobs": 1}, "symbols"),
        (QUEUE, {"jobs": 2, "show": "states"}, "two or three devices"),
        (QUEUE, {"jobs": 2, "show": "tail"}, "must be one of"),
        (QUEUE, {"jobs": 2, "show": "arrivals", "of": "disk"}, "no device 'disk'"),
        (QUEUE, {"jobs": 2, "controls": ["S_disk"]}, "no control 'S_disk'"),
        (QUEUE, {"jobs": 2, "speed": 0}, "1/4 or more"),
        (qn.Trace([1], [2]), {"jobs": 2}, "a Trace takes none"),
        (qn.Trace([1], [1]), {}, "no length"),
        (qn.Trace(range(2001), []), {}, "the limit is 2,000"),
        (DOUBLE, {}, r"subs\(p=0.1\)"),
        (qn.MarkovChain([(0, -1, z / 2), (0, 1, 0.5), (1, 1, 1)]), {}, "every walk must finish"),
    ],
)
def test_what_cannot_be_animated_is_refused_with_the_reason(system, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        animation(system, **options)


def test_the_lack_of_a_prediction_is_explained_without_later_chapters_terms():
    steady = qn.Network([qn.Device("CPU", qn.Constant(1))], think=30)
    sentence = qn.widgets.animation(steady, jobs=31).sentence
    assert sentence.endswith("no exact method for the way that device 'CPU' serves its jobs.")
