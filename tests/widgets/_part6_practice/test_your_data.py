"""The widget for one's own file, and the data that chapter 6.2 ships."""

import datetime

import pytest
from project import ROOT

import qnteach as qn

DATA = ROOT / "notebooks" / "6-practice" / "data"


def upload(widget, content):
    now = datetime.datetime.now(datetime.UTC)
    file = {
        "name": "a",
        "type": "",
        "size": 1,
        "content": memoryview(content),
        "last_modified": now,
    }
    widget.controls["upload"].value = (file,)


def words(widget):
    return widget.view.children[-1].value


def test_it_starts_on_spec_sdm91():
    widget, ceiling = qn.widgets.your_data(), 1853.2 / 3600
    assert widget.numbers["users"] == 216 and "8.1% below" in words(widget)
    assert widget.numbers["throughput"][1] == pytest.approx(ceiling)
    assert "Read the checks" in widget.sentence
    # 28.55 equal demands: balanced queues give X = M / ((M + K - 1) D).
    assert widget.numbers["throughput"][0] == pytest.approx(216 / 243.55 * ceiling, rel=0.005)
    for load, speedup in ((2.0, 0.5), (2.0, 3.0)):
        found = widget.set(load=load, speedup=speedup).numbers
        assert found["users"] == 432 and found["throughput"][1] == pytest.approx(speedup * ceiling)
    assert widget.set(load=0.1).numbers["throughput"][1] == pytest.approx(22 / 54.2, rel=0.02)


def test_an_uploaded_log_is_rescaled_like_a_two_state_queue():
    widget = qn.widgets.your_data()
    upload(widget, b"start (s),end (s)\n0,1\n3,4")  # λ(0) = 1 and S(1) = 1
    assert (widget.numbers["throughput"], widget.numbers["response_time"]) == pytest.approx(
        (0.5, 1)
    )
    for load, speedup in ((2.0, 0.5), (0.1, 3.0)):
        found = widget.set(load=load, speedup=speedup).numbers
        assert found["throughput"] == pytest.approx(1 / (1 / load + 1 / speedup))
        assert found["response_time"] == pytest.approx(1 / speedup)
    assert widget.reset().numbers["users"] == 216


def test_a_message_is_answered_in_the_options_box(tmp_path):
    path = tmp_path / "test.csv"
    path.write_text("users,throughput\n1,60\n9,120")
    widget = qn.widgets.your_data().set(path=f'"{path}"')
    assert "per='min'" in widget.sentence
    for typed in ("per=min", "per='min', think=0.5"):
        assert widget.set(options=typed).numbers["data"].bottleneck_demand == 0.5
    path.write_text("users,throughput\n1,60\n19,240")
    assert widget.set(load=2.0).numbers["data"].bottleneck_demand == 0.25
    for typed in ("per=print(1)", "min", "per='s')(x=1"):
        assert "write them as in" in widget.set(options=typed).sentence
    assert "no option 'colour'" in widget.set(options="colour=1").sentence
    assert "no file" in widget.set(path=str(tmp_path / "absent")).sentence


def test_iostat_names_stay_text_and_the_picture_returns():
    widget = qn.widgets.your_data()
    first = widget.png
    upload(widget, b"Device tps await aqu-sz %util\n<b>$x_$ 50 30 1.50 60\nidle 0 0 0 0")
    assert widget.error is None and "<b>$x" not in words(widget)
    assert widget.set(load=2.0).numbers["utilization"]["<b>$x_$"] == pytest.approx(1.2)
    assert "120% of the time" in widget.sentence and "in parallel" in widget.sentence
    assert widget.reset().png == first


@pytest.mark.parametrize(
    "content",
    [b"users,R (s)\n1,0.2\n2,0.21", b"users,rps\n1,0.001\n5000,4", b"start (s),end (s)\n1,1"],
)
def test_data_that_give_no_model_say_so(content):
    widget = qn.widgets.your_data()
    upload(widget, content)
    assert "no what-if model" in widget.sentence or "has no length" in widget.sentence


def test_the_shipped_tests_find_the_demands_that_the_shop_was_built_with():
    before = qn.read_load_test(DATA / "shop_stats_history.csv")
    after = qn.read_load_test(DATA / "faster_shop_stats_history.csv")
    assert (before.bottleneck_demand, before.think) == pytest.approx((0.025, 0.5), rel=0.05)
    assert (after.bottleneck_demand, after.think) == pytest.approx((0.015, 0.5), rel=0.05)
    low, high = qn.widgets.your_data(before).set(load=0.75, speedup=2.0).numbers["throughput"]
    assert low < after.throughput[-1] < high


def test_the_shipped_log_accounts_for_its_sixteen_users():
    found = qn.widgets.your_data(DATA / "shop_requests.csv").numbers
    assert found["throughput"] * (found["response_time"] + 0.5) == pytest.approx(16, rel=0.02)
    assert found["response_time"] == pytest.approx(found["data"].response_time)


def test_a_log_shows_the_percentiles_that_it_has_enough_requests_for():
    shown = words(qn.widgets.your_data(DATA / "shop_requests.csv"))
    assert "p99 = 1.9 s" in shown and "p99.9 would need 5,000 requests" in shown


def test_a_run_and_pages_can_be_picked_for_the_source_or_an_upload():
    rows = [
        f"{1_700_000_000_000 + day * 86_400_000 + 1000 * k + start},{elapsed},{label},t"
        for day in (0, 1)
        for k in range(3)
        for start, elapsed, label in ((0, 1000, "p"), (0, 500, "p-0"), (500, 500, "p-1"))
    ]
    content = "\n".join(["timeStamp,elapsed,label,threadName", *rows]).encode()
    uploaded = qn.widgets.your_data()
    upload(uploaded, content)
    for widget in (qn.widgets.your_data(content), uploaded):
        assert "2 runs: pick one" in widget.sentence
        assert widget.set(run="2").numbers["throughput"] == pytest.approx(2)
        assert widget.set(pages=True).numbers["throughput"] == pytest.approx(1)
        assert "holds 2 runs" in widget.set(run="3").sentence
    assert qn.widgets.your_data(content, run=1, pages=True).numbers["throughput"] == pytest.approx(
        1
    )


def test_pages_are_offered_only_while_they_matter():
    def offered():
        hidden = widget.controls["pages"].layout.display == "none"
        assert ("JMeter" in widget._settings()) != hidden
        return not hidden

    widget = qn.widgets.your_data()
    assert not offered()
    upload(widget, b"arrival (s),completion (s)\n0,1\n2,3\n")
    assert widget.error is None and not offered()
    rows = ["1700000000000,1000,p,t", "1700000000000,500,p-0,t", "1700000000500,500,p-1,t"]
    upload(widget, "\n".join(["timeStamp,elapsed,label,threadName", *rows]).encode())
    assert offered()
    widget.set(pages=True, path="missing.csv")
    assert offered(), "a box that is ticked must stay, to be unticked"
    widget.set(pages=False)
    assert not offered()
