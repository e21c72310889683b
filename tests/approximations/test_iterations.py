"""The Chandy-Herzog-Woo iteration and the extended product form, against exact solutions."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.optimize import minimize_scalar

import qnteach as qn
from qnteach.approximations import _extended_product_form, chandy_herzog_woo, extended_product_form

both = pytest.mark.parametrize("method", [chandy_herzog_woo, extended_product_form])
BY_DEVICE = [
    "utilization",
    "queue_length",
    "device_throughput",
    "device_response_time",
    "residence_time",
]
ALMOST_EXPONENTIAL = qn.Hyperexponential(1, 1 + 1e-10)  # is solved by stages, not by formula


def assert_same(found, exact, rel=1e-7):
    assert found.jobs == exact.jobs
    assert found.throughput == pytest.approx(exact.throughput, rel=rel)
    assert found.response_time == pytest.approx(exact.response_time, rel=rel)
    for field in BY_DEVICE:
        assert getattr(found, field) == pytest.approx(getattr(exact, field), rel=rel), field
    for name in exact.utilization:
        assert found.distribution(name) == pytest.approx(exact.distribution(name), abs=rel)


def cycle(cvs, means=(0.04, 0.035, 0.025)):
    rows = zip(["CPU", "disk", "drum"], means, cvs, strict=True)
    return qn.Network([qn.Device(name, qn.fit_stages(mean, cv)) for name, mean, cv in rows])


@both
@pytest.mark.parametrize("shape", [None, ALMOST_EXPONENTIAL])
@pytest.mark.parametrize("think", [0, 3])
def test_exact_at_once_with_product_form(method, shape, think):
    def network(shape):
        devices = [
            qn.Device("CPU", 0.05, 20, shape=shape),
            qn.Device("disks", 0.2, 11, servers=2, shape=shape),
            qn.Device("drum", [0.04, 0.03, 0.025], 8, shape=shape),
            qn.Device("wire", qn.Constant(0.3), servers=math.inf),
            qn.Device("shared", qn.Erlang(0.4, 3), discipline="ps"),
            qn.Device("unused", 1, visits=0),
            qn.Device("instant", 0, visits=2),
        ]
        return qn.Network(devices, think)

    found = method(network(shape), 5)
    assert_same(found, qn.solve(network(None), 5))
    assert found.converged
    assert found.mismatch[0] < 1e-8


@both
def test_exact_with_one_job(method):
    assert method(cycle([5, 0.5, 2]), 1).throughput == pytest.approx(1 / 0.1)


@both
def test_buzen_and_dennings_table_from_fractions(method):
    rows = [("a", 2, 1), ("b", 1, 2), ("c", 1, 3)]
    network = qn.Network([qn.Device(name, Fraction(s), v) for name, s, v in rows])
    assert method(network, 4).throughput == pytest.approx(131 / 473)


@pytest.mark.parametrize("jobs", [{"a": 3, "b": 2}, {"a": 3, "b": 0}])
@pytest.mark.parametrize("shape", [None, ALMOST_EXPONENTIAL])
def test_exact_for_several_classes_with_product_form(jobs, shape):
    def network(shape):
        devices = [
            qn.Device("CPU", {"a": 1, "b": 0.2}, visits={"a": 1, "b": 3}),
            qn.Device("disk", 0.3, visits={"a": 1, "b": 2}, shape=shape),
            qn.Device("tape", 0.5, visits={"a": 1}),
        ]
        return qn.Network(devices, think={"b": 4})

    found, exact = chandy_herzog_woo(network(shape), jobs), qn.solve(network(None), jobs)
    for mine, true in [(found, exact), (found["a"], exact["a"]), (found["b"], exact["b"])]:
        assert_same(mine, true)


def test_the_first_round_solves_the_papers_cycle_both_ways():
    first = chandy_herzog_woo(qn.systems.cyclic_queue(cv=5), 3).iterates[0]
    assert first.utilization == pytest.approx({"CPU": 24 / 37, "disk": 3 / 4})


@pytest.mark.parametrize("cv", [0.5, 2, 5])
@pytest.mark.parametrize("disk", [0.01, 0.04, 0.1])
def test_extended_product_form_is_exact_for_a_cycle_with_one_exponential_server(cv, disk):
    network = qn.systems.cyclic_queue(cv).replace("disk", service=disk)
    assert_same(extended_product_form(network, 4), qn.solve(network, 4), rel=1e-4)


@pytest.mark.parametrize("jobs", [4, 20])
def test_the_invariants_hold_at_the_end_and_not_before(jobs):
    found = chandy_herzog_woo(cycle([3, 1, 1]), jobs, tolerance=0.01)
    for each, mismatch in zip(found.iterates, found.mismatch, strict=True):
        seen = np.array(list(each.device_throughput.values()))
        failures = [*(seen / seen.mean() - 1), sum(each.queue_length.values()) / jobs - 1]
        assert mismatch == pytest.approx(np.abs(failures).max())
    assert found.mismatch[-1] <= 0.01 < min(found.mismatch[:-1])


@both
@pytest.mark.parametrize("cvs", [(3, 1, 1), (0.5, 0.5, 0.5), (2, 2, 1)])
def test_nearer_the_truth_than_ignoring_the_distributions(method, cvs):
    truth, ignoring = (qn.solve(cycle(each), 4).throughput for each in (cvs, (1, 1, 1)))
    assert abs(method(cycle(cvs), 4).throughput - truth) < 0.75 * abs(ignoring - truth)


def test_priorities_are_nearer_the_truth_than_ignoring_them():
    cpu = qn.Device("CPU", {"urgent": 0.02, "other": 0.05})
    shared = qn.Network([cpu, qn.Device("disk", 0.02), qn.Device("drum", 0.02)])
    ranked = shared.replace("CPU", discipline=qn.Priority("urgent", "other"))
    jobs = {"urgent": 2, "other": 2}
    truth, ignoring = qn.solve(ranked, jobs), qn.solve(shared, jobs)
    found = chandy_herzog_woo(ranked, jobs)
    for name in jobs:
        x = truth[name].throughput
        assert abs(found[name].throughput - x) < 0.75 * abs(ignoring[name].throughput - x)


def test_the_search_ends_on_its_least_error():
    found, demands = extended_product_form(cycle([3, 1, 2]), 4), np.array([0.04, 0.035, 0.025])
    seen = np.array([list(each.device_throughput.values()) for each in found.iterates])
    assert np.argmin((seen - seen[:, :1]) ** 2 @ demands) == len(seen) - 1
    assert found.throughput == found.device_throughput["CPU"]


@pytest.mark.filterwarnings("ignore:.*breaks the operational bounds")
@pytest.mark.parametrize("cvs", [[3, 1, 1], [3, 1, 2], [8, 8, 1], [0.5, 0.5, 0.5], [1, 10, 0.5]])
@pytest.mark.parametrize("jobs", [2, 4, 12])
def test_the_search_finds_what_scipy_finds(cvs, jobs, monkeypatch):
    def by_scipy(error, tried):
        minimize_scalar(error, bounds=(min(tried), max(tried)), options={"xatol": 1e-8})

    found = extended_product_form(cycle(cvs), jobs)
    monkeypatch.setattr(_extended_product_form, "_close_in", by_scipy)
    assert_same(found, extended_product_form(cycle(cvs), jobs), rel=1e-5)
    assert len(found.iterates) <= 20


@pytest.mark.parametrize(
    "shape", [abs, lambda x: x**4, lambda x: abs(x) ** 0.5, lambda x: max(x, -1000 * x)]
)
@pytest.mark.parametrize("foot", [-3, 0, 0.04, 0.1, 2.345])
def test_the_search_closes_in_where_no_parabola_fits(shape, foot):
    tried = set()
    assert _extended_product_form._minimise(lambda x: tried.add(x) or shape(x - foot))
    assert min(tried, key=lambda x: shape(x - foot)) == pytest.approx(foot, abs=1e-5)
    assert len(tried) < 80


@pytest.mark.parametrize("options", [{"most_steps": 2}, {"step": 10}])
def test_failure_to_converge_is_announced(options):
    with pytest.warns(RuntimeWarning, match="did not converge"):
        found = chandy_herzog_woo(cycle([3, 1, 1]), 8, **options)
    assert not found.converged
    assert "DID NOT CONVERGE" in repr(found)
    assert np.isfinite(found.mismatch).all()


@both
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_of_time_does_not_matter(method, unit):
    scaled = cycle([3, 1, 0.5], unit * np.array([0.04, 0.035, 0.025]))
    usual = method(cycle([3, 1, 0.5]), 4).throughput
    assert method(scaled, 4).throughput * unit == pytest.approx(usual, rel=1e-4)


@both
@pytest.mark.filterwarnings("ignore:.*breaks the operational bounds")
def test_a_heavy_load_saturates_the_bottleneck(method):
    found = method(cycle([2, 1, 0.7], (0.04, 0.02, 0.001)), 150)
    assert found.throughput == pytest.approx(25, rel=1e-3)


@both
@pytest.mark.parametrize(
    ("network", "jobs", "message"),
    [
        (cycle([3, 1, 1]), None, "jobs is None"),
        (cycle([3, 1, 1]), 0, "at least one job"),
        (cycle([3, 1, 1]), 301, "limit is 300"),
        (cycle([0, 1, 1]), 3, "'CPU' has constant service times"),
        (cycle([0.02, 1, 1]), 3, "'CPU' alone has 3,001 states or more"),
        (qn.Network([qn.Device("CPU", 1)]), 3, "in one place"),
        (qn.Network([qn.Device("CPU", sympy.Symbol("S"))], think=1), 3, "needs numbers"),
    ],
)
def test_refusals(method, network, jobs, message):
    with pytest.raises(ValueError, match=message):
        method(network, jobs)


def test_bad_options_are_refused():
    for options in [{"step": 0}, {"step": 11}, {"tolerance": -1}, {"most_steps": 0}]:
        with pytest.raises(ValueError, match=f"{[*options][0]} is"):
            chandy_herzog_woo(cycle([3, 1, 1]), 3, **options)
    with pytest.raises(ValueError, match="takes one; use chandy_herzog_woo"):
        extended_product_form(qn.systems.two_workloads(), {"batch": 1, "interactive": 1})
    with pytest.raises(ValueError, match="one device at a time"):
        extended_product_form(cycle([1, 1, 1]), 2).distribution()
