import re

import numpy as np
import polars as pl
import pytest

from orchestrator.report.trace import replay_steps
from orchestrator.report.trace.replay_page import replay_html
from tests.orchestrator.report.trace.chromium import Chromium, find_chromium
from tests.orchestrator.report.trace.made_up_views import FIRST_BATCH, make_view

HOSTILE = '</script><img src="x"><!--<script>{{ 7 * 7 }}'
PREDOFL_BLUE = [0, 114, 178, 255]
DEMAND_GREY = [160, 160, 160, 255]


@pytest.fixture(scope="module")
def running_browser(tmp_path_factory):
    if not (program := find_chromium()):
        pytest.skip("Chromium is not on PATH")
    browser = Chromium(program, tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.close()


@pytest.fixture
def browser(running_browser):
    """Give a test the browser, and then check that its page had no error and made no request."""
    yield running_browser
    running_browser.evaluate("new Promise(requestAnimationFrame)")
    assert running_browser.problems == []
    assert running_browser.requests == []


def set_value(browser, control, value):
    browser.evaluate(f"""
        byId("{control}").value = {value};
        for (const type of ["input", "change"]) byId("{control}").dispatchEvent(new Event(type));
    """)


def click(browser, button):
    browser.evaluate(f"byId('{button}').click()")


def position(browser):
    return browser.evaluate("byId('slider').valueAsNumber")


def text(browser, selector):
    return browser.evaluate(f"document.querySelector('{selector}').innerText")


def numbers_in(words):
    found = re.findall(r"-?\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?", words)
    return [float(number.replace(",", "")) for number in found]


def table(browser):
    rows = text(browser, "#totals tbody").strip().split("\n")
    return [numbers_in(row.partition("\t")[2]) for row in rows]


def pixel_of(browser, x, y):
    return browser.evaluate(f"[plots[3].frame.column({x}), plots[3].frame.row({y})]")


def colour_at(browser, x, y, canvas="map-points"):
    column, row = (round(value) for value in pixel_of(browser, x, y))
    # Chromium warns of a canvas that is read often, so a copy is read.
    return browser.evaluate(f"""{{
        const copy = new OffscreenCanvas(1, 1).getContext("2d");
        copy.drawImage(byId("{canvas}"), {-column}, {-row});
        Array.from(copy.getImageData(0, 0, 1, 1).data);
    }}""")


def totals_until(trace, batch, time):
    is_so_far = (pl.col("batch") == batch) & (pl.col("time") <= time)
    costs = trace.requests.filter(is_so_far).select("opening_cost", "assignment_cost", "cost")
    return [len(trace.facilities.filter(is_so_far)), *costs.sum().row(0)]


def test_the_numbers_are_those_of_the_trace_in_every_batch(browser):
    view = make_view((12, 9), existing=2, chance=0.3)
    rival = make_view((12, 9), seed=1)
    browser.open(replay_html(view, [rival]))
    assert "starts with 2 facilities" in text(browser, "#description")
    for index, request in enumerate(view.requests.iter_rows(named=True)):
        batch, time = request["batch"], request["time"]
        if time == 0:
            set_value(browser, "batch", batch - FIRST_BATCH)
        set_value(browser, "slider", time + 1)

        said = [time, *view.coordinates.demands[index], *view.coordinates.predictions[index]]
        if request["opening_cost"]:
            said += [1, request["opening_cost"]]
        said.append(request["facility"])
        opened_at = view.facilities.filter(batch=batch, facility=request["facility"])["time"].item()
        if 0 <= opened_at < time:
            said.append(opened_at)
        said += [request["distance"], request["cost"], request["offline_cost"]]
        assert numbers_in(text(browser, "#description")) == pytest.approx(said, rel=1e-5)

        offline = view.requests.filter(batch=batch)["offline_cost"]
        expected = [
            totals_until(view, batch, time),
            totals_until(rival, batch, time),
            [offline[: time + 1].sum()],
            [0.9 * offline.sum()],
        ]
        assert table(browser) == [pytest.approx(row, rel=1e-5) for row in expected]


def test_the_slider_draws_what_has_happened_and_nothing_later(browser):
    demands = np.array([[t, t**2 / 10] for t in range(10)], float)
    view = make_view((10,), demands=demands, existing=1, chance=0.3)
    opening_times = view.facilities["time"][1:].to_list()
    assert opening_times == [1, 2, 3]
    browser.open(replay_html(view, []))
    browser.evaluate("plots[3].checkboxes.prediction.click()")
    assert colour_at(browser, *view.coordinates.facilities[0])[3] == 255
    assert colour_at(browser, *view.coordinates.centers[0][0])[3] > 200

    set_value(browser, "slider", 7)
    assert colour_at(browser, *demands[2]) == PREDOFL_BLUE
    assert colour_at(browser, *demands[5]) == DEMAND_GREY
    assert colour_at(browser, *(0.3 * demands[6] + 0.7 * demands[3]))[3] > 0
    cursor = "document.querySelector('.cursor').offsetLeft"
    later_cursor = browser.evaluate(cursor)

    set_value(browser, "slider", 2)
    assert colour_at(browser, *demands[2])[3] == colour_at(browser, *demands[5])[3] == 0
    assert browser.evaluate(cursor) < later_cursor


def test_buttons_and_keys_step_jump_and_play(browser):
    view = make_view((60,))
    openings = (view.facilities["time"] + 1).to_list()
    browser.open(replay_html(view, []))
    for expected in openings[:3]:
        click(browser, "next-opening")
        assert position(browser) == expected
    for key, expected in [("n", openings[3]), ("p", openings[2]), ("ArrowLeft", openings[2] - 1)]:
        browser.press(key)
        assert position(browser) == expected
    browser.press("ArrowRight")
    click(browser, "forward")
    click(browser, "forward")
    click(browser, "back")
    assert position(browser) == openings[2] + 1

    set_value(browser, "speed", 1)
    browser.press(" ")
    assert text(browser, "#play") == "Pause"
    click(browser, "play")
    assert text(browser, "#play") == "Play"

    set_value(browser, "speed", 300)
    click(browser, "play")
    for _ in range(300):
        browser.evaluate("new Promise(requestAnimationFrame)")
        if text(browser, "#play") == "Play":
            break
    assert position(browser) == 60
    assert table(browser)[0] == pytest.approx(totals_until(view, FIRST_BATCH, 59), rel=1e-5)


def test_a_graph_across_the_date_line_is_drawn_to_scale_with_its_edges(browser):
    demands = np.array([[59, 179], [61, -179.0]])
    view = make_view((2,), demands=demands, is_on_globe=True, edges=demands.reshape(1, 4))
    browser.open(replay_html(view, []))
    middle = browser.evaluate("(replay.map.demands.x[0] + replay.map.demands.x[1]) / 2")
    assert colour_at(browser, middle, 60, canvas="map-background")[3] > 0

    def size():
        return np.subtract(pixel_of(browser, middle + 1, 59), pixel_of(browser, middle - 1, 61))

    width, height = size()
    assert width / height == pytest.approx(0.5)
    click(browser, "zoom-in")
    assert size() == pytest.approx([2 * width, 2 * height])
    set_value(browser, "slider", 2)
    assert numbers_in(text(browser, "#description"))[:3] == [1, 61, -179]


@pytest.mark.parametrize(
    ("names", "said"),
    [
        (None, "so there is no map"),
        (("x",), "Projection of one coordinate"),
        (("x", "y"), "Map"),
        (tuple("abcde"), "Projection of 5 coordinates"),
    ],
)
def test_every_kind_of_data_plays_in_a_narrow_window_even_with_one_request(browser, names, said):
    view = make_view((1,), names=names)
    browser.open(replay_html(view, []), width=400)
    click(browser, "forward")
    assert said in text(browser, "main")
    assert "1 of 1 served" in text(browser, "#controls")
    assert browser.evaluate("document.documentElement.scrollWidth") <= 400


def test_a_sampled_trace_and_a_shorter_rival_show_their_true_totals(browser, monkeypatch):
    monkeypatch.setattr(replay_steps, "MAX_STEPS", 50)
    view = make_view((500,), chance=0.4)
    browser.open(replay_html(view, [make_view((100,), seed=1)]))
    set_value(browser, "slider", 50)
    assert text(browser, "#position") == "500 of 500 served"
    assert table(browser)[:2] == [pytest.approx(totals_until(view, FIRST_BATCH, 499), rel=1e-5), []]


def test_hostile_names_stay_text(browser):
    labels = dict.fromkeys(["algorithm", "contender", "scenario"], HOSTILE)
    browser.open(replay_html(make_view(names=(HOSTILE, "y"), caveats=(HOSTILE,), **labels), []))
    click(browser, "forward")
    for selector in ("h1", "header p", "#notices", "#description", "#totals"):
        assert HOSTILE in text(browser, selector)
    assert browser.evaluate("[document.images.length, document.scripts.length]") == [0, 2]
