"""The panel in a laptop's window, and on a phone."""

import re

import pytest
from playwright.sync_api import expect

from tests.office.panel.test_machine import QUIET_WILDERS, lever

expect.set_options(timeout=60_000)
pytestmark = pytest.mark.slow

LAPTOP = {"width": 1366, "height": 657}
# Gives the text of each thing that is wider than the window, or than its own box.
CUT_OFF = """(all) => all.filter((it) => {
  const { left, right } = it.getBoundingClientRect();
  const spills = it.scrollWidth > it.clientWidth + 1 || it.scrollHeight > it.clientHeight + 1;
  return left < 0 || right > innerWidth || spills;
}).map((it) => it.textContent)"""


def is_on_the_first_screen(page, *parts):
    assert page.evaluate("scrollY") == 0
    for part in parts:
        expect(part).to_be_in_viewport(ratio=0.99)


def test_wilders_fits_a_laptop_and_the_rest_is_a_click_away(panel, page):
    page.set_viewport_size(LAPTOP)
    page.goto(panel(QUIET_WILDERS, speed=10).url)
    lever(page, "Signal 6").press("ArrowLeft")
    expect(page.get_by_role("img", name="Signal 6 left: lit")).to_be_attached()
    lever(page, "Switch 7").press("ArrowRight")
    machine = page.locator("#machine")
    note = machine.locator(".advice[data-refused]")
    is_on_the_first_screen(page, note, machine.locator(".diagram"), machine.locator(".board"))

    for link, part in ("Bench", "#bench h2"), ("Field", "#field .rails"), ("Machine", ".board"):
        expect(page.get_by_role("link", name=link)).to_be_in_viewport(ratio=1)
        page.get_by_role("link", name=link).click()
        expect(page.locator(part).first).to_be_in_viewport(ratio=0.99)


def test_georgiana_fits_a_laptop_with_every_signal_named(panel, page):
    page.set_viewport_size(LAPTOP)
    page.goto(panel("montgomery-mobile", speed=0.01).url)
    start = page.get_by_role("button", name="Start georgiana.left")
    expect(page.locator(".start", has=start).get_by_text("sends 51", exact=True)).to_have_count(1)
    page.locator(".strip").press("End")
    is_on_the_first_screen(page, page.locator(".strip"), page.locator(".plant").last)
    expect(page.locator("#field .signal-name")).to_have_count(
        page.locator("#field .signal").count()
    )


def test_aulon_fits_a_laptop_with_the_reason_for_a_refusal(panel, page):
    page.set_viewport_size(LAPTOP)
    page.goto(panel({"include": "aulon", "script": None}).url)
    page.get_by_role("button", name=re.compile("^Lever 4,")).click()
    parts = ".advice[data-refused]", ".diagram", ".banks", ".route-chart"
    is_on_the_first_screen(page, *(page.locator(f"#machine {part}") for part in parts))
    expect(page.locator(".strip")).to_have_count(0)
    note, diagram = (page.locator(f"#machine {part}").bounding_box() for part in parts[:2])
    assert note["x"] >= diagram["x"] + diagram["width"]


def test_on_a_phone_a_swipe_scrolls_a_tap_throws_and_no_words_are_cut_off(panel, browser):
    served = panel(QUIET_WILDERS, speed=10)
    size = {"width": 390, "height": 760}
    with browser.new_context(viewport=size, has_touch=True, is_mobile=True) as phone:
        phone.set_default_timeout(60_000)
        page = phone.new_page()
        page.goto(served.url)
        switch, pane = lever(page, "Switch 7"), page.locator("#machine .pane")
        is_on_the_first_screen(page, switch)
        switch.evaluate("it => it.scrollIntoView({block: 'center'})")
        pane.evaluate("it => it.scrollLeft = 100")
        box, screen = switch.bounding_box(), phone.new_cdp_session(page)
        for along in range(8):  # from N to R
            finger = {"x": box["x"] + 8 + 10 * along, "y": box["y"] + 40}
            kind = "touchMove" if along else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        expect(pane).not_to_have_js_property("scrollLeft", 100)
        expect(switch).to_have_attribute("aria-valuetext", "normal")

        lever(page, "Signal 6").tap(position={"x": 10, "y": 40})
        expect(page.get_by_role("img", name="Signal 6 left: lit")).to_be_attached()
        switch.tap(position={"x": 74, "y": 40})
        expect(page.locator("#machine .advice[data-refused]")).to_be_visible()
        expect(page.locator("#bench .story h3")).to_be_visible()
        words = ".advice, .refusals p, #bench .story, .standing, .summary :last-child, #duty button"
        assert page.locator(words).evaluate_all(CUT_OFF) == []
        assert page.locator("#bench .story").bounding_box()["width"] > 300
        assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_levers_keep_their_places_while_sixteen_starts_are_pressed_in_a_row(panel, page):
    page.set_viewport_size({"width": 6000, "height": 657})
    served = panel("montgomery-mobile", speed=0.01)
    served.order(dispatcher=False, script=False)
    page.goto(served.url)
    starts = page.locator(".start:has([aria-label^=Start])")
    expect(starts.first).to_be_visible()
    middles = """(all) => all.map((it) => {
      const { x, y, width, height } = it.getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    })"""
    levers = page.locator(".lever").evaluate_all(middles)
    for x, y in starts.locator(".knob").evaluate_all(middles)[:16]:
        page.mouse.click(x, y)
    for n in range(16):
        expect(starts.nth(n)).to_have_attribute("data-state", "sending", timeout=20_000)
    assert page.locator(".lever").evaluate_all(middles) == levers
