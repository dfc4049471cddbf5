"""The page in Chromium, used with a mouse, with fingers and on paper."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import prizecut
import pytest
from playwright.sync_api import sync_playwright
from prizecut import Limit, Link, Machine, Model, Task, Window
from pypdf import PdfReader

pytestmark = pytest.mark.filterwarnings("ignore::prizecut.InputWarning")
MONDAY, HOUR = datetime(2027, 3, 15, tzinfo=ZoneInfo("Europe/Vienna")), timedelta(hours=1)
PHONE = {"viewport": {"width": 390, "height": 760}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is missing")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def show(browser):
    faults = []

    def opened(result, **device):
        page = browser.new_page(offline=True, **device)
        page.on("pageerror", lambda error: faults.append(error))
        page.set_content(result.to_html())
        return page

    yield opened
    assert not faults


@pytest.fixture(scope="module")
def week():
    def task(k):
        opens = MONDAY + k * HOUR * 2 / 3
        return Task(
            f"pass-{k}",
            [Window(opens, opens + 3 * HOUR)],
            duration=2 * HOUR,
            machine=f"dish-{k % 25}",
        )

    return prizecut.solve([task(k) for k in range(250)])


def find(page, text):
    page.fill("#find", text)
    page.press("#find", "Enter")
    return page.inner_text("#detail")


def middle(page, run):
    """Return where the middle of a run is on the screen."""
    return page.evaluate(
        """k => { const run = plan.runs[k], box = lanes.canvas.getBoundingClientRect();
        return [box.left + lanes.x((run.start + run.end) / 2),
                box.top + lanes.rowHeight * (run.seats[0].machine + 1) - 13]; }""",
        run,
    )


def test_a_printed_week_holds_every_lane_and_task(show, week):
    page = show(week)
    page.click("#zoom-in")
    find(page, "pass-7")
    sheets = [sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf(format="A4"))).pages]
    chart, table = "\n".join(sheets).split("Times\n")
    assert set(re.findall(r"dish-\d+", chart)) == {f"dish-{k}" for k in range(25)}
    assert all(f"{day} Mar" in chart for day in range(15, 22))
    assert len(re.findall(r"pass-\d+ dish-\d+ 2027", table)) == 250
    assert "pass-249 dish-24 2027-03-21 22:00 2027-03-22 00:00" in table


def test_a_phone_has_labels_details_and_a_pinch(show, week):
    page = show(week, **PHONE)
    assert page.locator("#axis .tick").count() >= 3
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    x, y = middle(page, 103)
    page.touchscreen.tap(x, y)
    title = page.locator("#detail h2")
    assert title.inner_text() == "pass-103" and 0 < title.bounding_box()["y"] < 700

    before, touch = page.evaluate("view.length"), page.context.new_cdp_session(page)
    x, y = middle(page, 103)
    for kind, apart in ("touchStart", 20), ("touchMove", 40), ("touchMove", 80):
        fingers = [{"x": x + side * apart, "y": y, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert before / page.evaluate("view.length") == pytest.approx(4, rel=0.1)


def test_a_conflict_is_shown_whole_and_a_task_without_a_window_says_so(show):
    tasks = [Task(f"a long name {k}", duration=1, deadline=29, required=True) for k in range(30)]
    page = show(prizecut.solve(tasks), **PHONE)
    assert page.evaluate(
        "[...document.querySelectorAll('body > p')].every(p => p.scrollHeight <= p.clientHeight)"
    )
    page = show(prizecut.solve([Task("never", [], duration=1, required=True), *tasks[:2]]))
    assert "fits none of its windows" in find(page, "never")


def test_the_very_id_is_found_first_and_zooming_keeps_it(show):
    made = subprocess.check_output(
        [Path(sys.executable).with_name("solver"), "generate", "-family=contacts", "-tasks=100"]
    )
    page = show(prizecut.solve(json.loads(made), gap=0.1))
    find(page, "t12")
    assert page.evaluate("state.chosen.id") == "t12"
    find(page, page.evaluate("plan.runs[3].task.id"))
    for _ in range(7):
        page.click("#zoom-in")
    assert page.evaluate(
        "plan.runs[3].start < view.from + view.length && plan.runs[3].end > view.from"
    )
    assert page.evaluate("[lanes.left, lanes.track]") == page.evaluate("[list.left, list.track]")


@pytest.mark.parametrize("explain", [True, False])
def test_blockers_are_links_and_marked_and_as_written(show, explain):
    odd = 'say "a\\b"\u3000(<i>'
    tasks = [Task(odd, duration=5, deadline=5, prize=2), Task("out", duration=5, deadline=5)]
    page = show(prizecut.solve(tasks, explain=explain))
    assert f'"{odd}"' in find(page, "out")
    assert page.evaluate(
        "machineLanes[0].bars().some(b => b.ring === INK.blocker && b.colour === tasks[0].colour)"
    )
    page.click("#detail a")
    assert page.inner_text("#detail h2") == odd and "Runs from 0 to 5" in find(page, odd)


def test_use_is_measured_against_open_time(show):
    task = Task("a", [Window(MONDAY, MONDAY + 168 * HOUR)], duration=2 * HOUR, warmup=HOUR)
    assert show(prizecut.solve([task])).locator(
        "#lanes :is(.share, .overhead)"
    ).all_inner_texts() == ["+1%", "1%"]
    shift = Machine("m", open=[(MONDAY, MONDAY + 10 * HOUR)])
    assert show(prizecut.solve([task], machines=[shift])).inner_text("#lanes .share") == "20%"


def test_the_repeated_hour_has_offsets(show):
    task = Task("a", duration="45min", release="2027-10-31T02:30+02:00")
    detail = find(show(prizecut.solve([task], timezone="Europe/Vienna")), "a")
    assert "from 2027-10-31 02:30 +02:00 to 2027-10-31 02:15 +01:00" in detail


def test_the_rules_are_shown(show):
    crew = [{"name": "crew", "amount": 2}]
    model = Model(machines=[Machine("m", closed=[(10, 20)]), "n"], capacities={"crew": 3})
    model.tasks = [
        Task(
            "long",
            [(0, 30)],
            duration=20,
            split=5,
            machine="m",
            prize=50,
            due=25,
            penalty=1,
            uses={"data": 4},
        ),
        Task("next", [(0, 35)], duration=5, machine="n", resources=crew, uses={"data": 3}),
    ]
    model.links, model.limits = (
        [Link("long", "next")],
        [Limit("data", per="machine", stock=True, max=8)],
    )
    earlier = [
        {"id": "next", "start": 0, "machine": "n"},
        {"id": "gone", "start": 9, "machine": "n"},
    ]
    page = show(prizecut.solve(model, start=earlier))
    detail = find(page, "long")
    assert (
        "piece 2 of 2 from 20 to 30 on m" in detail and "5 late" in detail and 'to "next"' in detail
    )
    assert page.evaluate("arrows().map(arrow => Boolean(arrow.dashed))") == [True, False]
    assert page.locator("#lanes .name").all_inner_texts() == [
        "m",
        "n",
        "data on m",
        "data on n",
        "resource crew",
    ]
    tips = page.evaluate("lanes.rows.flatMap(row => row.bars()).map(bar => bar.tip)")
    assert {
        "Closed from 10 to 20",
        "data on n: 3 of 8, from 30",
        "resource crew: 2 of 3, from 30",
    } <= set(tips)
    assert re.search(
        r'machine "m"\s+highest level of data\s+4\s+at most 8', page.inner_text("#limits")
    )
    assert page.locator("#changes p").all_inner_texts() == [
        "1 added: long",
        "1 moved: next",
        "1 dropped: gone",
    ]
    assert "the start plan ran it at 0 on n" in find(page, "next")


def test_a_phone_shows_whole_names_and_a_level_on_a_tap(show):
    names = [
        "Kiruna 1 (S-band)",
        "Kiruna 2 (S-band)",
        "Santiago de Chile, the larger of its dishes",
    ]
    model = Model([Task("a", [(0, 10)], duration=5, uses={"data": 4}, machine=names[0])])
    model.machines, model.limits = names, [Limit("data", machine=names[0], stock=True, max=8)]
    page = show(prizecut.solve(model), **PHONE)
    assert page.locator("#lanes .name").all_inner_texts() == [*names, "data on " + names[0]]
    box = page.locator("#lanes canvas").bounding_box()
    page.touchscreen.tap(box["x"] + 200, box["y"] + box["height"] - 6)
    assert "4 of 8" in page.inner_text("#tip")


def test_details_have_resources_uses_fines_and_partners(show):
    task = Task(
        "a", [Window(0, 9, machine="m", with_=["n"])], duration=5, due=4, penalty=2, prize=9
    )
    task.resources, task.uses, task.flows = [{"name": "crew", "amount": 2}], {"oil": 3}, {"gas": 1}
    model = Model([task], machines=["m", "n"], capacities={"crew": [(0, 2), (7, 0)]})
    model.limits = [Limit("oil", max=9), Limit("gas", max=9)]
    detail = find(show(prizecut.solve(model)), "a")
    for words in "2 of crew", "3 of oil, 1 of gas for each unit", "costs 2 for each", "m with n":
        assert words in detail


def test_a_conflict_and_many_blockers_are_links(show):
    page = show(prizecut.solve([Task(k, duration=5, deadline=5, required=True) for k in "ab"]))
    page.click("strong a >> nth=1")
    assert page.inner_text("#detail h2") == "b"
    tasks = [Task(k, [(k, k + 1)], duration=1, prize=9) for k in range(70)]
    page = show(prizecut.solve([*tasks, Task("out", [(0, 70)], duration=1)], explain=True))
    assert "63 more tasks" in find(page, "out")
    assert page.locator("#detail a:visible").count() == 7
    page.click("#detail summary")
    assert page.locator("#detail a:visible").count() == 77


def test_now_pinned_and_shortened_runs_are_marked(show):
    tasks = [Task("past", [(0, 5)], duration=5), Task("new", [(12, 20)], duration=8, prize=50)]
    tasks.append(Task("cut", [(5, 20)], duration=15, min_duration=3, rate=1))
    earlier = [{"id": "past", "start": 0, "end": 5}, {"id": "cut", "start": 5, "end": 20}]
    page = show(prizecut.solve(tasks, start=earlier, now=2))
    assert "It is pinned" in find(page, "past")
    assert "shortened: the start plan ran it until 20" in find(page, "cut")
    assert "1 shortened: cut" in page.inner_text("#changes")
    assert {"now", "pinned"} <= set(page.inner_text("#legend").split())
    red = "lanes.canvas.getContext('2d').getImageData(Math.round(lanes.x(2)), 1, 1, 1).data[0]"
    assert page.evaluate(red) == 0xDC


def ticks(page):
    boxes = [tick.bounding_box() for tick in page.locator("#axis .tick").all()]
    assert all(a["x"] + a["width"] <= b["x"] for a, b in zip(boxes, boxes[1:], strict=False))
    return page.locator("#axis .tick").all_inner_texts()


@pytest.mark.parametrize(
    ("zone", "release", "deadline", "wanted"),
    [
        ("America/Santiago", "2027-09-03", "2027-09-07", {"4 Sep", "5 Sep", "6 Sep", "7 Sep"}),
        ("Europe/Vienna", "2027-03-26", "2027-04-09", {"28 Mar", "29 Mar", "30 Mar"}),
        ("Europe/Vienna", "2027-10-31", "2027-10-31 06:00", {"02:00 +02:00", "02:00 +01:00"}),
    ],
)
def test_the_axis_where_clocks_change(show, zone, release, deadline, wanted):
    task = Task("a", duration="1h", release=release + " 00:00", deadline=deadline)
    page = show(prizecut.solve([task], timezone=zone), viewport={"width": 1600, "height": 800})
    for _ in range(9):
        page.click("#zoom-out")
    assert wanted <= set(ticks(page))


def test_long_names_leave_the_figures_whole_on_paper(show):
    task = Task("x" * 300, [Window(MONDAY, MONDAY + HOUR)], prize=1234567, group="g" * 300)
    page = show(prizecut.solve([task], limits=[Limit("time", per="group", max="2h")]))
    sheets = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    text = "".join(sheet.extract_text() for sheet in sheets)
    assert "2027-03-15 00:00 2027-03-15 01:00 1234567" in text and "at most 2h0m0s" in text


def test_keys_zoom_after_a_search(show, week):
    page = show(week)
    before = page.evaluate("view.length")
    page.keyboard.type("/pass-7\n+")
    assert page.evaluate("[state.chosen.id, view.length]") == ["pass-7", before / 2]
