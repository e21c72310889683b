"""The animation in Chromium: on a plain page, and in JupyterLab and Notebook 7."""

import pytest
from animation_page import MIXED, mount, move, simulated
from lab_driver import Notebook, sliders, write_notebook

import qnteach as qn
from qnteach._simulation.stream import Stream

animation = qn.widgets.animation
TIME = "player.tape.time"

# For each spot of each place, whether the canvas has a job's solid ink there.
INKED = """() => {
    const {canvas, layout} = player.stage, scale = canvas.width / layout.size[0];
    const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    const solid = ([x, y]) =>
        data[4 * (Math.floor(y * scale) * canvas.width + Math.floor(x * scale)) + 3] > 250;
    return Object.fromEntries(Object.entries(layout.places).map(([k, {seats, line, abreast}]) => {
        const inAnyFile = ([x]) => line.slice(0, abreast).some(([, y]) => solid([x, y]));
        return [k, [seats.filter(solid).length, line.filter(inAnyFile).length]];
    }));
}"""
SPOT = """id => {
    const {canvas, layout, dots} = player.stage, box = canvas.getBoundingClientRect();
    const [x, y] = dots.get(id).at, scale = box.width / layout.size[0];
    return [box.left + x * scale, box.top + y * scale];
}"""


@pytest.fixture
def opened(browser):
    """Open an animation on a plain page, where any error in the script fails the test."""
    errors, pages = [], []

    def open_page(widget, dark=False, recording=None, **options):
        pages.append(page := browser.new_page(**options))
        page.on("pageerror", lambda error: errors.append(error))
        mount(page, widget, dark, recording)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert errors == []


def rest(page):
    """Wait until the player has stopped drawing, and return its time."""
    page.evaluate(
        """async () => {
            let frames, waited, tries = 0;
            do {
                if (tries++ > 60) throw new Error('The player never came to rest.');
                [frames, waited] = [player.frames, player.waiting];
                await new Promise(done => setTimeout(done, 300));
                for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
            } while (frames !== player.frames || waited || player.waiting);
        }"""
    )
    return page.evaluate(TIME)


def plays_on(page):
    page.wait_for_function(f"time => {TIME} > time", arg=page.evaluate(TIME))


@pytest.mark.parametrize("density", [1, 2])
def test_what_is_drawn_is_the_simulators_state_at_that_time(opened, density):
    page = opened(animation(**MIXED, speed=8), device_scale_factor=density)
    stream = Stream(MIXED["system"], MIXED["jobs"], MIXED["arrival_rate"], seed=1)
    for _ in range(4):
        page.evaluate("player.play(true)")
        page.wait_for_function(f"time => {TIME} > time + 3", arg=page.evaluate(TIME))
        page.evaluate("player.play(false)")
        serving, waiting = simulated(stream, rest(page))
        inked, counts = page.evaluate(INKED), page.evaluate("player.stage.counts")
        for k in range(4):
            seated, in_line = (list(jobs.values()).count(k) for jobs in (serving, waiting))
            assert counts[str(k)]["present"] == seated + in_line
            assert inked[str(k)] == [seated, in_line - counts[str(k)]["hidden"]]
    width, shown = page.evaluate("[player.stage.canvas.width, player.stage.canvas.clientWidth]")
    assert width == pytest.approx(density * shown, abs=density)


def test_a_queue_too_long_to_draw_is_counted(opened):
    page = opened(animation(jobs=600), reduced_motion="reduce")
    stream = Stream(qn.systems.central_server(), 600, seed=1)
    waiting = list(simulated(stream, rest(page))[1].values()).count(0)
    hidden, spots = page.evaluate(
        "[player.stage.counts[0].hidden, player.stage.layout.places[0].line.length]"
    )
    assert hidden == waiting - spots > 100


def test_every_press_changes_the_speed_even_between_two_frames(opened):
    page = opened(animation(qn.Trace([1, 2], [4, 7], start=0, end=8)), reduced_motion="reduce")
    press = """keys => keys.map(key => {
        player.stage.canvas.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
        return player.speed;
    })"""
    assert page.evaluate(press, ["ArrowUp"] * 3 + ["ArrowDown"]) == [2, 4, 8, 4]


def test_with_reduced_motion_it_waits_and_the_keyboard_steps_through_a_trace(opened):
    page = opened(animation(qn.Trace([1, 2], [4, 7], start=0, end=8)), reduced_motion="reduce")
    assert rest(page) == 0
    page.keyboard.press("Tab")
    seen = []
    for _ in range(4):
        page.keyboard.press("ArrowRight")
        seen.append((rest(page), page.locator(".qnteach-counts td").all_inner_texts()))
    assert [(time, *map(float, cells)) for time, cells in seen] == [
        (1, 1, 0, 0, 0),  # T, A, C, B, W
        (2, 2, 0, 1, 1),
        (4, 2, 1, 3, 5),
        (7, 2, 2, 6, 8),
    ]
    assert "Jobs now: 0 at queue" in page.locator("[role=status][aria-live=polite]").inner_text()
    page.keyboard.press("Home")
    assert rest(page) == 0
    for key in ["ArrowUp"] * 4 + ["Space"]:
        page.keyboard.press(key)
    page.get_by_role("button", name="Pause").wait_for()
    page.get_by_role("button", name="Play").wait_for()
    assert rest(page) == 8 and page.evaluate("player.speed") == 16


def test_a_job_that_is_clicked_is_followed_until_it_leaves(opened):
    page = opened(animation(qn.Trace([0, 1], [4, 7], end=8)), reduced_motion="reduce")
    page.get_by_role("button", name="Step").click()
    assert rest(page) == 1
    page.mouse.click(*page.evaluate(SPOT, 1))
    page.get_by_text("Job 2 waits at queue: 0.00 waiting + 0.00 service").wait_for()
    page.evaluate("player.setSpeed(16), player.play(true)")
    page.get_by_text("Job 2 has left: 3.00 waiting + 3.00 service = 6.00 s").wait_for()


def test_out_of_sight_it_draws_nothing_and_asks_for_nothing(opened):
    page = opened(animation(speed=16))
    plays_on(page)
    page.evaluate("here.style.marginTop = '3000px'")
    before = (rest(page), page.evaluate("requests"))
    page.wait_for_timeout(1200)
    assert (page.evaluate(TIME), page.evaluate("requests")) == before
    page.locator("canvas").scroll_into_view_if_needed()
    plays_on(page)


def test_the_pages_memory_does_not_grow_as_jobs_pass_through(opened):
    queue = qn.Network([qn.Device("cpu", 1)])
    page = opened(animation(queue, arrival_rate=0.7, show="arrivals", speed=1024))
    tools = page.context.new_cdp_session(page)

    def used(after):
        page.evaluate("player.play(true)")
        page.wait_for_function(f"requests > {after}")
        page.evaluate("player.play(false)")  # which empties the buffer
        rest(page)
        tools.send("HeapProfiler.collectGarbage")
        return tools.send("Runtime.getHeapUsage")["usedSize"], page.evaluate(TIME)

    (early, start), (late, end) = used(8), used(32)
    assert 0.7 * (end - start) > 5000  # jobs, whose moves would take over 1.5 MB to keep
    assert late - early < 500_000


def test_a_setting_with_no_answer_says_why_and_the_next_plays_on(opened):
    memory = {"memory": qn.widgets.slider("pages", 0, 640, 320)}
    widget = animation(qn.systems.paging, jobs=5, controls=memory)
    page = opened(widget)
    move(page, widget, memory=0)
    assert "memory is 0" in page.locator("[role=status]").inner_text()
    widget.reset()
    page.evaluate("""deliver('{"changed": true}')""")
    plays_on(page)


def test_a_recording_plays_round_and_round_with_no_python(opened):
    widget = animation()
    page = opened(widget, recording=widget._recording(1))
    start = page.evaluate("player.tape.stretches[0].from")
    page.wait_for_function(f"{TIME} > {start} + 0.6 * player.scene.pace || player.tape.ended")
    page.wait_for_function(f"time => {TIME} < time", arg=page.evaluate(TIME))
    assert page.evaluate("requests") == 0


def test_on_a_dark_phone_it_fits_and_a_name_stays_text(opened):
    network = qn.Network([qn.Device("<b>x</b> $y$", 1), qn.Device("disk", 1)], think=3)
    page = opened(animation(network, 20), dark=True, viewport={"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator("b").count() == 0
    name = page.locator("svg text", has_text="<b>x</b> $y$")
    assert name.bounding_box()["height"] >= 13
    assert page.locator(".qnteach-animation").get_attribute("data-theme") == "dark"


@pytest.mark.parametrize("app", ["lab", "notebook"])
def test_in_jupyter_it_plays_follows_its_sliders_and_keeps_its_keys(page, lab, workbook, app):
    cells = ["import qnteach as qn\nqn.widgets.animation()", "pass" + 120 * "\n"]
    notebook = Notebook(page, lab, write_notebook(workbook / f"{app}.ipynb", *cells), app=app)
    notebook.run_all()
    root = page.locator(".qnteach-ready")
    root.scroll_into_view_if_needed()
    root.evaluate("root => { window.player = root.player; }")
    plays_on(page)

    sliders(notebook.widgets()[0])[0].press("End")
    page.wait_for_function("player.tape.jobs.size === 50")
    root.locator("canvas").press("Space")
    paused = rest(page)
    for key in ("ArrowRight", "ArrowUp", "f"):
        page.keyboard.press(key)
    page.wait_for_function(f"{TIME} > {paused} && player.speed === 2")
    assert "waiting +" in root.locator(".qnteach-follow").inner_text()

    page.keyboard.press("Space")
    plays_on(page)
    page.locator(".jp-CodeCell").last.evaluate("end => end.scrollIntoView(false)")
    rest(page)
    assert page.evaluate("player.playing")
    notebook.set_theme("Dark")
    page.locator(".qnteach-animation[data-theme=dark]").wait_for(state="attached")
    notebook.set_theme("Light")
    assert notebook.faults() == []
    notebook.shut_down()
