"""The panel of a railway that is bound to a layout, through a real mosquitto."""

import re

import pytest

from office.panel.points import take_points
from tests.compose.live.mosquitto import MOSQUITTO
from tests.helpers import needs, wait_for
from tests.office.panel.test_machine import QUIET_WILDERS, expect, press, see, turn

SECTIONS = "WT", "1T", "1MT", "3T", "ET"
NAME = "No <b>1</b>"


def in_a_browser(test):
    marks = needs(MOSQUITTO, "mosquitto"), needs("mosquitto_pub", "mosquitto-clients")
    for mark in *marks, pytest.mark.slow:
        test = mark(test)
    return test


def bound_siding(broker, **more):
    bridges = {"layout": {"port": broker.port}}
    return {"include": "bound-siding", "script": None, "bridges": bridges, **more}


def detect(broker, state, *sections):
    for section in sections:
        broker.publish(f"sensor/{section}", state)


def test_a_polled_point_is_told_once_a_second_unless_it_changes():
    table, told = {}, []
    polls = [(None, None), (1.0, "off"), (1.5, "off"), (1.6, "on"), (2.5, "on"), (2.7, "on")]
    for t, state in [*polls, (2.7, None)]:
        take_points(table, [{"state": state, "t": t}])
        told.append((table[0]["t"], table[0]["changed"]))
    assert told == [(None, None), (1, 1), (1, 1), (1.6, 1.6), (1.6, 1.6), (2.7, 1.6), (2.7, 1.6)]


@in_a_browser
def test_the_maintainer_sees_which_point_changed_on_a_phone(panel, page, broker):
    page.set_viewport_size({"width": 390, "height": 700})
    net = bound_siding(broker)
    net["bridges"]["spare"] = {
        "kind": "mqtt",
        "host": "127.0.0.1",
        "port": broker.port,
        "bindings": [{"sensor": "<i>" + "x" * 70, "section": "ET"}],
    }
    detect(broker, "INACTIVE", "WT", "1T")
    page.goto(panel(net).url)
    page.get_by_role("link", name="Maintainer").click()

    def row(point):
        return page.locator("tbody tr", has_text=point)

    expect(row("sensor/1T")).to_contain_text(re.compile("section 1T.*in.*clear.*heard"))
    expect(row("sensor/3T")).to_contain_text("never heard")
    expect(row("<i>x")).to_have_attribute("data-never", "")
    expect(row("signal 1R")).to_contain_text(re.compile("out.*stop.*sent"))
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    row("<i>x").scroll_into_view_if_needed()
    latest = page.get_by_role("list", name="Inputs that changed last").get_by_role("status")
    for section in "3T", "1T":
        detect(broker, "ACTIVE", section)
        expect(latest).to_have_text(f"section {section}: occupied")
        expect(latest).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Trouble").click()
    expect(row("sensor/1T")).to_be_hidden()
    expect(row("sensor/1MT")).to_be_visible()

    broker.stop()
    expect(page.locator(".badge")).to_have_text(["link down", "link down"])
    expect(row("sensor/1T")).to_contain_text(re.compile("link down.*heard"))
    expect(row("sensor/1T")).to_be_visible()


@pytest.mark.slow
def test_a_network_with_no_bridge_shows_nothing_of_a_layout(panel, page):
    served = panel(QUIET_WILDERS)
    page.goto(served.url)
    expect(page.get_by_role("button", name="Start a train")).to_be_visible()
    for part in "[href=maintainer]", "#field .layout", "[aria-label='Real or emulated']":
        expect(page.locator(part)).to_be_hidden()
    page.goto(served.url + "maintainer")
    expect(page.locator("main")).to_contain_text("has no bridges")


@in_a_browser
def test_a_real_train_is_shown_by_its_detectors_live_and_in_a_journal(
    panel, page, broker, tmp_path
):
    journal = tmp_path / "real.journal"
    served = panel(bound_siding(broker), speed=10, journal=journal)
    page.goto(served.url)
    expect(page.get_by_role("button", name="Pause")).to_be_disabled()
    labels = page.locator("#field .detected")
    beliefs = page.get_by_role("group", name="Real trains")
    see(page, "field", f"Not heard from, so taken as occupied: {', '.join(SECTIONS)}")
    see(page, "field", "Occupied: none")
    expect(page.locator("#field .layout")).to_contain_text("safety monitor cannot")

    detect(broker, "INACTIVE", *SECTIONS[1:])
    detect(broker, "ACTIVE", "WT")
    expect(labels).to_have_text(["detected on WT"])
    expect(page.locator("#field .unheard")).to_be_hidden()
    page.get_by_label("Its name").fill(NAME)
    page.get_by_label("Its trip").select_option(label="WT → east")
    press(page, "Tell the dispatcher")
    expect(labels).to_have_text([f"{NAME}? dispatcher's belief"])
    expect(beliefs).to_contain_text("bound for east")
    expect(page.locator("#field .train")).to_have_count(0)
    assert not served.state()["field"]["waiting"]
    told = served.api("state")["clock"]["t"]

    press(page, f"Withdraw {NAME}")
    expect(labels).to_have_text(["detected on WT"])
    expect(beliefs).to_be_hidden()
    page.get_by_label("Its trip").select_option(label="3RB → east")  # the siding has no detector
    press(page, "Tell the dispatcher")
    expect(beliefs).to_contain_text(re.compile(r"extra \d+is in .*, bound for east"))
    expect(labels).to_have_text(["detected on WT"])
    beliefs.get_by_role("button").click()
    detect(broker, "INACTIVE", "WT")
    page.get_by_label("Real or emulated").select_option("emulated")
    page.get_by_label("Its trip").select_option(label="east → west")
    press(page, "Start a train")
    expect(page.locator("#field .train")).to_have_count(1)
    expect(labels).to_have_count(0)

    assert served.stop() == 0
    page.goto(panel(view=journal).url + f"?at={told}")
    expect(labels).to_have_text([f"{NAME}? dispatcher's belief"])
    see(page, "field", "A real train is detected on: WT")
    expect(page.get_by_role("link", name="Maintainer")).to_have_count(0)


@in_a_browser
def test_a_route_that_a_stuck_detector_holds_is_released_from_its_note(panel, page, broker):
    detect(broker, "INACTIVE", *SECTIONS)
    served = panel(bound_siding(broker), speed=20)
    page.goto(served.url)
    wait_for(lambda: served.state()["field"]["detectors"].get("1T") == "clear")
    turn(page, "Signal 1", "right")
    press(page, "Start ash-west")
    see(page, "machine", "Signal 1 right: lit")
    detect(broker, "ACTIVE", "1T")
    see(page, "machine", "Signal 1 stop: lit")
    turn(page, "Signal 1", "left")
    press(page, "Start ash-west")
    note = page.locator("#machine .advice")
    expect(note).to_contain_text(re.compile("Sectional locking.*release the route of 1R"))
    expect(page.locator("#field").get_by_role("button", name="Release 1R")).to_be_visible()

    note.get_by_role("button", name="Release 1R").click()
    expect(note).to_contain_text("1R has been released, and its time is running")
    expect(page.get_by_role("button", name="Release 1R")).to_have_count(0)
    expect(note).to_contain_text("Detector locking")
    assert not served.state()["field"]["routes"]
