"""The deck, as a class sees it and as a lecturer drives it."""

import functools
import urllib.error
import urllib.request

import pytest
from picture_check import smallest_label
from playwright.sync_api import expect
from servers import QNTEACH, keep_offline, serving

from qnteach._cli.deck import contents
from qnteach.widgets import Widget

PATIENCE = 120_000

SETTLED = """() => document.querySelector('.qnteach-picture, .qnteach-animation.qnteach-ready')
    && !document.querySelector('[data-unsettled]')
    && [...document.images].every(image => image.complete)"""

FLAWS = """() => {
    const shown = selector => [...document.querySelectorAll(selector)]
        .filter(part => part.checkVisibility({visibilityProperty: true}));
    const box = part => part.getBoundingClientRect();
    const flaws = (selector, words, test) =>
        shown(selector).filter(test).map(part => `${part.className || part.tagName} ${words}`);
    const size = part => parseFloat(getComputedStyle(part).fontSize) / innerHeight * 720;
    const lines = part => box(part).height / parseFloat(getComputedStyle(part).fontSize);
    return [
        ...flaws('main, main > div, dialog, .deck-formula, .deck-option, .qnteach-stage, '
            + '.qnteach-widget, .qnteach-scroller, .qnteach-readout, .qnteach-controls, '
            + '.widget-readout, .qnteach-gauges :is(th, td)', 'overflows',
            part => part.scrollHeight > part.clientHeight + 2
                || part.scrollWidth > part.clientWidth + 2),
        ...flaws('main *, dialog, .qnteach-sentence', 'leaves the screen',
            part => box(part).bottom > innerHeight || box(part).right > innerWidth),
        ...flaws('.deck-task', 'runs under the controls', part => lines(part) > 2.2),
        ...flaws('main :is(p, h2, li, span), .qnteach-sentence', 'is small',
            part => size(part) < 19.9),
        ...flaws('main img, .qnteach-room', 'is squeezed',
            part => box(part).height < 0.38 * innerHeight),
        ...flaws('.qnteach-picture', 'is blurred',
            part => part.naturalWidth < 0.99 * box(part).width * devicePixelRatio),
        ...flaws('.deck-note, .jupyter-widgets-error-widget', 'is showing', () => true),
    ];
}"""

SMALLEST = """([drawing, widget]) => {
    const shown = selector => [...document.querySelectorAll(selector)]
        .filter(part => part.checkVisibility({visibilityProperty: true}));
    const zoom = image => Math.min(
        image.clientWidth / image.naturalWidth, image.clientHeight / image.naturalHeight);
    return 720 / innerHeight * Math.min(
        ...shown('.deck-predict img').map(image => drawing * zoom(image)),
        ...shown('.qnteach-picture').map(image => widget * image.clientWidth),
        ...shown('.qnteach-figure text')
            .map(text => text.getAttribute('font-size') * text.getScreenCTM().a),
        ...shown('.qnteach-stage :is(th, td, label)')
            .map(part => parseFloat(getComputedStyle(part).fontSize)),
    );
}"""


@functools.cache
def smallest_type(topic):
    """A slide's least font size: in CSS pixels in its drawing, and in widths of its widget."""
    slide = topic.build()
    drawing = smallest_label(slide.picture.figure) * 96 / 72
    if not isinstance(slide.widget, Widget):
        return drawing, None
    figure = slide.widget._canvas.figure
    return drawing, smallest_label(figure) / 72 / figure.get_figwidth()


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with serving([*QNTEACH, "demo"], tmp_path_factory.mktemp("demo")) as address:
        yield address


def arrive(page, place):
    page.wait_for_selector(f'[data-showing="#{place}"]')
    if place.endswith("/2"):
        page.wait_for_function(SETTLED)


def press(page, key, place):
    page.keyboard.press(key)
    arrive(page, place)


@pytest.mark.parametrize(("height", "density", "theme"), [(720, 2, "light"), (1080, 1, "dark")])
def test_every_beat_is_large_sharp_and_whole_offline(browser, demo, height, density, theme):
    size = {"width": height * 16 // 9, "height": height}
    with browser.new_context(viewport=size, device_scale_factor=density) as context:
        context.set_default_timeout(PATIENCE)
        page, errors = context.new_page(), []
        page.on("pageerror", errors.append)
        outside = keep_offline(page)
        page.goto(f"{demo}&theme={theme}")
        arrive(page, "start")
        paper = "rgb(255, 255, 255)" if theme == "light" else "rgb(17, 17, 17)"
        expect(page.locator(".qnteach-deck")).to_have_css("background-color", paper)
        page.keyboard.press("m")
        flaws = {"menu": page.evaluate(FLAWS)}
        page.keyboard.press("Escape")
        for entry in contents():
            for beat in (1, 2, 3):
                place = f"{entry.topic.address}/{beat}"
                press(page, "PageDown", place)
                flaws[place] = page.evaluate(FLAWS)
                least = page.evaluate(SMALLEST, smallest_type(entry.topic))
                flaws[place] += [f"a label is {least:.1f} pixels high"] * (least < 15.5)
                assert page.locator(".qnteach-widget").is_visible() == (beat == 2), place
                assert page.locator('[data-right="true"]').count() == (beat == 3), place
        assert {place: found for place, found in flaws.items() if found} == {}
        assert outside == [] and errors == []


def test_a_clicker_steps_even_while_a_slider_has_the_focus(page, demo):
    page.goto(f"{demo}#bottleneck/2")
    arrive(page, "bottleneck/2")
    handle, sentence = page.locator(".noUi-handle").first, page.locator(".qnteach-sentence")
    for forward, back in [("PageDown", "PageUp"), ("ArrowRight", "ArrowLeft"), (" ", "ArrowUp")]:
        handle.click()
        expect(handle).to_be_focused()
        press(page, forward, "bottleneck/3")
        press(page, back, "bottleneck/2")
    expect(sentence).to_contain_text("With 50 users")

    handle.click()
    page.keyboard.press("Shift+ArrowRight")
    expect(sentence).to_contain_text("With 51 users", timeout=PATIENCE)
    page.keyboard.press("Tab")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("ArrowRight")
    expect(sentence).to_contain_text("With 52 users", timeout=PATIENCE)
    for key, place in [("PageUp", "bottleneck/1"), ("PageUp", "the-line/3")]:
        press(page, key, place)
    for key, place in [("PageDown", "bottleneck/1"), ("PageDown", "bottleneck/2")]:
        press(page, key, place)
    expect(sentence).to_contain_text("With 52 users")


def test_keys_show_the_table_reset_the_widget_and_fill_the_screen(page, demo):
    page.goto(f"{demo}#homogeneous-service/2")
    arrive(page, "homogeneous-service/2")
    table, sentence = page.locator(".qnteach-table table"), page.locator(".qnteach-sentence")
    expect(table).to_be_hidden()
    page.keyboard.press("t")
    expect(table).to_be_in_viewport(ratio=1)
    page.keyboard.press("t")
    expect(table).to_be_hidden()

    first = sentence.inner_text()
    page.locator(".noUi-handle").first.press("Home")
    expect(sentence).not_to_have_text(first, timeout=PATIENCE)
    page.keyboard.press("r")
    expect(sentence).to_have_text(first, timeout=PATIENCE)

    for state in ("document.fullscreenElement", "!document.fullscreenElement"):
        page.keyboard.press("f")
        page.wait_for_function(state)


def test_typing_in_a_widget_is_not_taken_for_shortcuts(page, demo):
    page.goto(f"{demo}#load-test/2")
    arrive(page, "load-test/2")
    box = page.get_by_placeholder("results.jtl")
    box.click()
    page.keyboard.type("my b.txt")
    expect(box).to_have_value("my b.txt")


def test_chosen_chapters_come_alone_with_titles_and_a_reload_keeps_the_place(page, tmp_path):
    with serving([*QNTEACH, "demo", "1.4", "--theme", "dark", "1.5"], tmp_path) as address:
        page.goto(f"{address}#thrashing/2")
        arrive(page, "start")
        page.get_by_role("button", name="Menu").click()
        chapters = page.locator("dialog a span").all_inner_texts()
        assert set(chapters) == {"1.4", "1.5"}
        page.get_by_role("link", name="What does an upgrade buy?").click()
        arrive(page, "bottleneck/1")
        page.get_by_role("button", name="100%").click()
        press(page, "PageDown", "bottleneck/2")
        page.keyboard.press("b")
        expect(page.locator("[data-blank]")).to_have_count(1)
        press(page, "PageDown", "bottleneck/2")
        expect(page.locator("[data-blank]")).to_have_count(0)
        press(page, "PageDown", "bottleneck/3")
        expect(page.locator(".deck-option", has_text="our vote")).to_contain_text("100%")
        page.reload()
        arrive(page, "bottleneck/3")
        expect(page.locator('[data-right="true"]')).to_contain_text("14%")


def test_the_kernel_is_out_of_reach_without_the_token(demo):
    with pytest.raises(urllib.error.HTTPError, match="403"):
        urllib.request.urlopen(demo.partition("?")[0] + "api/kernels/0-0-0-0-0")
