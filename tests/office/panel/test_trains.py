"""Trains in the page: those that wait for room, destinations, and a terminal's departures."""

import re

import pytest

import compose
from tests.helpers import codeline, wait_for, write
from tests.office.dispatcher.models import model

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)

LONG_NAME = "Second 3778 West, the <b>Pan-American</b>"
BARE = {
    "include": "two-sidings",
    "script": None,
    "railway": {"dispatcher": False, "timetable": None},
}
TRIP = {"from": "west", "to": "east"}


def test_a_withdrawn_train_never_comes_on_and_the_dispatcher_forgets_it():
    timetable = {name: {"at": "1 s", **TRIP} for name in ("first", "offered")}
    script = [
        {"at": "2 s", "train": "called", "run": TRIP},
        *({"at": "3 s", "train": name, "withdraw": True} for name in ("called", *timetable)),
        {"at": "20 min", "train": "last", "run": {"from": "east", "to": "west"}},
    ]
    railway = {"dispatcher": True, "timetable": timetable}
    bare = write(BARE, "bare.yaml")
    run = compose.run(write({"include": str(bare), "script": script, "railway": railway}))
    assert {event["train"] for event in run.of("withdrawn")} == {"called", "offered"}
    assert [
        (event["lever"], event["lock"])
        for event in run.of("refused")
        if event["wanted"] == "withdraw"
    ] == [("first", "not waiting")]
    assert [event["train"] for event in run.of("train") if event["state"] == "gone"] == [
        "first",
        "last",
    ]


@pytest.mark.slow
def test_every_browser_shows_the_waiting_trains_and_can_withdraw_one(panel, page, tmp_path):
    journal = tmp_path / "waiting.journal"
    served = panel(BARE, journal=journal)
    served.time(paused=True)
    for name in "first", LONG_NAME:
        served.order(train=name, run=TRIP)
    page.goto(served.url)
    waiting = page.get_by_role("group", name="Waiting for room")
    expect(waiting.get_by_role("listitem")).to_have_text([f"{LONG_NAME}west → eastWithdraw"])
    expect(page.locator("#field .tag")).to_contain_text("→ east")

    served.order(train="first", go="west")  # refused, since it is moving
    wait_for(lambda: served.state()["log"]["refusals"])
    assert served.state()["field"]["destinations"] == {"first": "east"}
    assert "not waiting" in str(served.api("orders", {"train": "first", "withdraw": True}, 400))

    page.get_by_role("button", name=f"Withdraw {LONG_NAME}").click()
    expect(waiting).to_be_hidden()
    page.get_by_role("button", name="Start a train").dblclick()
    expect(waiting.get_by_role("listitem")).to_have_count(1)

    jack = page.get_by_role("button", name="Token for siding").first
    jack.click()
    page.keyboard.type(LONG_NAME)
    page.keyboard.press("Enter")
    expect(jack).to_have_text(LONG_NAME)
    assert jack.locator("span").evaluate("it => it.scrollWidth <= it.clientWidth")
    assert len(served.state()["field"]["waiting"]) == 1
    page.screenshot(path=tmp_path / "waiting.png", full_page=True)

    served.stop()
    codeline("replay", journal)


@pytest.mark.slow
def test_a_train_that_fits_departs_from_camden_and_its_gates_work_the_lights(panel, page, tmp_path):
    served = panel({"include": "camden", "script": None, "faults": None})
    page.goto(served.url)
    expect(page.get_by_label("Kind of train")).to_have_value("seashore")
    page.get_by_label("Its trip").select_option(label="12.start → south.D")
    page.get_by_role("button", name="Start a train").click()
    expect(page.locator("#field .tag")).to_contain_text("→ south.D")
    gates = page.get_by_role("switch", name="gates-12", exact=True)
    gates.click()
    expect(gates).to_have_attribute("aria-checked", "true")
    wait_for(lambda: served.state()["office"]["relays"].get("loading-12"))
    gates.click()
    wait_for(lambda: served.state()["office"]["relays"].get("ready-12"))
    page.screenshot(path=tmp_path / "camden.png", full_page=True)


@pytest.mark.slow
def test_the_crossover_at_devore_lies_between_its_tracks(panel, page, tmp_path):
    page.goto(panel("devore", speed=0.01).url)
    expect(page.locator("#field .tag")).to_have_count(2)
    rows = page.evaluate("""async () => {
      const { Territory } = await import("/static/territory.js");
      const { rowsOf } = await import("/static/track/rows.js");
      const network = await (await fetch("api/network")).json();
      return Object.fromEntries(rowsOf(new Territory(network, null).whole));
    }""")
    assert rows["west.points"] < rows["fouling"] < rows["east.points"]
    east, siding = (
        page.get_by_label(f"Work switch {name} by hand").bounding_box()
        for name in ("crossover east", "siding")
    )
    assert siding["x"] - east["x"] > 30
    page.screenshot(path=tmp_path / "devore.png")


@pytest.mark.slow
def test_a_train_across_the_join_of_an_oval_is_drawn_at_both_ends(panel, page):
    served = panel(model([{}], {}, dispatcher=False, block="2 ft").as_written(), speed=10)
    served.order(train="local", run={"from": "east", "to": "west"})
    page.goto(served.url)
    expect(page.locator(".tag", has_text="local")).to_contain_text("standing")
    expect(page.get_by_text("west (joins east)").first).to_be_visible()
    cars = page.locator(".train .cars")
    expect(cars).to_have_attribute("d", re.compile("^M[^M]+M[^M]+$"))
    drawn, spanned = cars.evaluate("it => [it.getTotalLength(), it.getBBox().width]")
    assert drawn < spanned * 0.75
    page.locator(".tag", has_text="local").click()
    expect(page.get_by_text("41 in (105 cm) long")).to_be_visible()
