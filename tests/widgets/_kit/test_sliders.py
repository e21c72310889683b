import pytest

from qnteach import widgets


@pytest.fixture
def sent(monkeypatch):
    """Each message to the browser, as its method and the state that it carries."""
    messages = []

    def send(self, msg, buffers=None):
        messages.append((msg["method"], msg.get("state")))

    monkeypatch.setattr("ipywidgets.Widget._send", send)
    return messages


def test_a_move_is_echoed_to_other_windows_after_its_picture(sent):
    widget = widgets.bottleneck()
    assert widget.view
    sent.clear()
    widget.controls["jobs"].set_state({"value": 7})
    (_, first), last = sent
    assert "picture" in first and last == ("echo_update", {"value": 7})


def test_an_echo_never_overrules_a_correction(sent):
    slider = widgets.slider("Jobs", 1, 10, 5)
    slider.observe(lambda _: slider.set_trait("value", 3), "value")
    sent.clear()
    slider.set_state({"value": 7})
    assert sent == [("echo_update", {"value": 7}), ("update", {"value": 3})]


def test_a_move_that_fails_is_still_echoed(sent):
    slider = widgets.steps("Jobs", [1, 2, 5], 1)
    slider.observe(lambda _: 1 / 0, "value")
    sent.clear()
    with pytest.raises(ZeroDivisionError):
        slider.set_state({"index": 2})
    assert sent[0] == ("echo_update", {"index": 2})
