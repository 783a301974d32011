"""Refusals, hints and the manipulation chart, in a browser."""

import re

import pytest

from tests.field.railway.abuse import GROUNDS
from tests.helpers import wait_for
from tests.office.frame.test_frame import run, tower
from tests.office.panel.test_machine import QUIET_WILDERS, expect, press, see, turn


@pytest.mark.slow
def test_a_refusal_stands_beside_its_lever_while_it_is_true_and_then_a_hint_does(panel, page):
    page.set_viewport_size({"width": 1366, "height": 657})
    served = panel(QUIET_WILDERS, speed=100)
    page.goto(served.url)
    notes = page.get_by_role("log", name="Notes on the levers")
    turn(page, "Signal 6", "right")
    see(page, "machine", "Signal 6 right: lit")
    turn(page, "Switch 7", "right")
    expect(notes).to_contain_text("Switch 7 reverse refused. Route locking")
    expect(page.locator(".plate[data-advice=refused]")).to_have_count(1)

    served.time(paused=True)
    turn(page, "Signal 6", "centre")
    expect(notes).to_contain_text("Time locking")
    expect(notes.get_by_role("timer")).to_have_text(re.compile(r"Free in [1-9]:\d\d"))
    expect(notes.locator(".advice")).to_be_in_viewport(ratio=1)
    hints = page.get_by_role("switch", name="Hints")
    hints.click()
    expect(notes).to_be_empty()
    page.reload()
    expect(hints).not_to_be_checked()
    hints.click()

    served.time(paused=False)
    expect(notes).to_contain_text(re.compile("Hint .*not stored: tap R again"))
    expect(notes).not_to_contain_text("refused.")
    turn(page, "Switch 7", "right")
    see(page, "machine", "Switch 7 reverse: lit")
    expect(notes).to_be_empty()

    served.order(fault={"kind": "short", "line": "wilders", "mile": 3})
    turn(page, "Switch 25", "right")
    press(page, "Start crossovers")
    expect(page.locator(".start[data-state=sending]")).to_have_count(1)
    press(page, "Cancel wilders")
    expect(notes).to_contain_text("Cancel cleared its code")
    served.order(clear="all")
    press(page, "Start crossovers")
    see(page, "machine", "Switch 25 reverse: lit")
    expect(notes).to_be_empty()


@pytest.mark.slow
def test_old_refusals_stand_while_their_locks_hold_and_fit_a_phone(panel, page):
    page.set_viewport_size({"width": 390, "height": 800})
    served = panel({"include": GROUNDS["direct"].include}, speed=1000)
    served.order(station="junction", send={"2RGZ": True})
    wait_for(lambda: served.state()["field"]["routes"])
    served.order(station="junction", send={"1RWZ": True})
    refused = served.order(switch="1", throw="reverse")
    wait_for(lambda: served.api("state")["clock"]["t"] > refused + 100)
    page.goto(served.url)
    note = page.get_by_role("log", name="Notes on the levers").locator(".advice")
    expect(note).to_contain_text("Switch 1 reverse refused")
    note.scroll_into_view_if_needed()
    expect(note).to_be_in_viewport(ratio=0.99)
    page.set_viewport_size({"width": 1366, "height": 657})
    field = page.get_by_role("log", name="Refused controls")
    expect(field).to_contain_text("Its selector is not turned to hand")
    served.order(switch="1", selector="hand")
    expect(field).not_to_contain_text("selector")


@pytest.mark.slow
def test_a_tower_is_worked_from_its_chart_and_a_stuck_lever_says_to_wind(panel, page):
    served = panel(tower(script=[run(0, "west", "w")]), speed=100)
    page.goto(served.url)
    page.get_by_label("Route", exact=True).select_option(label="Signal 2 to branch")
    steps = page.get_by_role("list", name="Levers of the route").get_by_role("listitem")
    expect(steps).to_have_text(["5 reverse", "3 reverse", "2 reverse"])
    for done in range(3):
        expect(steps.and_(page.locator("[data-done]"))).to_have_count(done)
        page.locator("[data-next] .grip").click()
    see(page, "machine", "Signal 2 cleared: lit")
    page.get_by_role("button", name=re.compile("^Lever 2,")).click()
    notes = page.locator(".lever-frame .why")
    expect(notes).to_contain_text("Wind the release")
    served.time(paused=True)
    press(page, "Wind it")
    expect(notes.get_by_role("timer")).to_have_text("Free in 2:00.")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["aulon", "allis", "camden"])
def test_every_derail_and_frog_has_its_number(panel, page, name):
    page.set_viewport_size({"width": 1366, "height": 657})
    served = panel({"include": name, "script": None})
    page.goto(served.url)
    numbers = page.locator("#machine .switch-name")
    expect(numbers.first).to_be_attached()
    switches = served.api("network")["railway"]["switches"]
    legless = {name for name, switch in switches.items() if switch["form"] != "turnout"}
    assert legless
    assert sorted(legless - set(numbers.all_text_contents())) == []


@pytest.mark.slow
def test_of_the_signals_that_a_train_has_taken_only_the_latest_has_a_note(panel, page):
    served = panel(QUIET_WILDERS, speed=100)
    page.goto(served.url)
    served.order(station="signals", send={"26LGZ": True})
    served.order(station="kouts-signals", send={"6LGZ": True})
    served.order(train="7", run={"kind": "passenger", "from": "east.1", "to": "west.1"})
    notes = page.locator("#machine .advice")
    expect(notes).to_have_text([re.compile("Signal 6 left. A train has taken it.*put back: 26.")])
    expect(page.locator(".plate[data-advice=hint][title^='A train has']")).to_have_count(2)
    turn(page, "Signal 6", "centre")
    expect(notes).to_have_text([re.compile("Signal 26 left. A train has taken it.*each move")])
