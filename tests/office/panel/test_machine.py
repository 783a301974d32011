"""The machine and the field, worked in a browser as a visitor works them."""

import pytest

import compose

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)

QUIET_WILDERS = {"include": "wilders", "script": None}
MARKUP = "<img src=x>"
KEEP_THE_LINK = """window.WebSocket = class extends WebSocket {
  constructor(url) { super(url); window.link = this; }
}"""


def lever(page, name):
    return page.get_by_role("slider", name=f"{name} lever", exact=True)


def turn(page, name, side):
    x = {"left": 10, "centre": 42, "right": 74}[side]
    lever(page, name).click(position={"x": x, "y": 40})


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def see(page, part, words):
    """Wait for a lamp or a signal, by what a screen reader would say of it."""
    expect(
        page.locator(f"#{part} [role=img] > title").get_by_text(words, exact=True)
    ).to_have_count(1)


def set_speed(page, speed):
    page.get_by_label("Speed").select_option(str(speed))


def test_a_train_is_crossed_over_and_the_panel_recovers_from_a_broken_line(panel, page, tmp_path):
    journal = tmp_path / "by-hand.journal"
    served = panel(QUIET_WILDERS, speed=100, journal=journal)
    page.goto(served.url)
    machine, field = page.locator("#machine"), page.locator("#field")
    see(page, "machine", "Switch 25 normal: lit")

    turn(page, "Switch 25", "right")
    expect(machine.get_by_text("not sent")).to_be_visible()
    assert served.state()["office"]["stations"]["crossovers"]["levers"] == []
    press(page, "Start crossovers")
    see(page, "field", "Switch 25A: reverse")
    see(page, "machine", "Switch 25 reverse: lit")
    see(page, "machine", "Switch 25 normal: dark")

    turn(page, "Signal 26", "left")
    press(page, "Start signals")
    see(page, "field", "Signal 26L: medium clear")
    see(page, "machine", "Signal 26 left: lit")
    see(page, "machine", "Traffic left 2ALFK: lit")

    # It moves between one motion record and the next.
    set_speed(page, 1)
    field.get_by_label("Its trip").select_option(label="east.1 → west.1")
    press(page, "Start a train")
    engine = field.locator(".engine")
    expect(engine).not_to_have_attribute("transform", engine.get_attribute("transform"))

    # It takes the signal, crosses over, and comes to a stand on track 2 at Kouts.
    set_speed(page, 100)
    expect(field.locator(".tag")).to_contain_text("standing")
    see(page, "field", "Occupied: 2AT")
    see(page, "machine", "Block 2ABK: lit")
    see(page, "machine", "Signal 26 stop: lit")

    press(page, "Break the line")
    expect(page.get_by_role("button", name="Mend")).to_be_visible()
    turn(page, "Switch 25", "left")
    press(page, "Start crossovers")
    expect(machine.get_by_text("No answer from crossovers")).to_be_visible()
    see(page, "field", "Switch 25A: reverse")

    # Meanwhile a train comes on beyond the break. The field says so, and the machine cannot.
    field.get_by_label("Its trip").select_option(label="east.1 → west.1")
    press(page, "Start a train")
    expect(field.get_by_text("The office is out of date: 1DBK")).to_be_visible()
    expect(field.locator(".stale:visible")).to_have_count(1)
    see(page, "machine", "Block 1DBK: dark")

    page.get_by_role("button", name="Mend").click()
    see(page, "machine", "Block 1DBK: lit")
    press(page, "Start crossovers")
    see(page, "machine", "Switch 25 normal: lit")
    expect(machine.get_by_text("no answer")).to_have_count(0)
    expect(field.get_by_text("The office is up to date")).to_be_visible()

    served.stop()
    expect(page.get_by_text("out of reach")).to_be_visible()
    expect(page.get_by_role("button", name="Start crossovers")).to_be_disabled()
    replayed = compose.replay(journal)
    assert replayed.ok
    assert replayed.of("no_answer", station="crossovers")


@pytest.mark.slow
def test_direct_levers_work_by_keyboard_and_a_refusal_names_its_lock(panel, page):
    page.add_init_script(KEEP_THE_LINK)
    served = panel(QUIET_WILDERS, speed=10)
    page.goto(served.url)
    refusals = page.get_by_role("log", name="Refused controls")

    lever(page, "Signal 6").press("ArrowLeft")
    see(page, "machine", "Signal 6 left: lit")
    served.time(paused=True)
    lever(page, "Switch 7").press("ArrowRight")
    expect(refusals).to_contain_text("Switch 7 reverse refused. Route locking")
    see(page, "machine", "Switch 7 normal: lit")
    lever(page, "Switch 7").press("ArrowLeft")
    expect(refusals).to_be_empty()

    # Someone else's move shows, even if it was made while the page was cut off.
    turn(page, "Signal 28", "right")
    page.evaluate("link.close()")
    served.order(station="crossovers", send={"27RWZ": True})
    expect(lever(page, "Switch 27")).to_have_attribute("aria-valuetext", "reverse")
    expect(lever(page, "Signal 28")).to_have_attribute("aria-valuetext", "right")

    served.time(paused=False)
    served.order(phone="booth", hook="off", call="2 s")
    see(page, "machine", "Telephone call: lit")
    page.get_by_role("switch", name="Telephone receiver lifted").press("Space")
    see(page, "machine", "Telephone call: dark")


@pytest.mark.slow
def test_the_dispatcher_moves_the_levers_and_a_siding_takes_a_token(panel, page):
    timetable = {MARKUP: {"at": "0 s", "from": "west", "to": "east"}}
    railway = {"dispatcher": False, "timetable": timetable}
    served = panel({"include": "two-sidings", "script": None, "railway": railway})
    page.goto(served.url)

    jack = page.get_by_role("button", name="Token for siding").first
    jack.click()
    page.keyboard.type(MARKUP)
    page.keyboard.press("Enter")
    expect(jack).to_have_text(MARKUP)
    assert list(served.state()["office"]["tokens"].values()) == [MARKUP]
    jack.click()
    press(page, "Take out")
    expect(jack).to_have_text("")

    expect(lever(page, "Signal 1")).to_have_attribute("aria-valuetext", "centre")
    set_speed(page, 10)
    page.get_by_role("switch", name="Automatic dispatcher").click()
    expect(lever(page, "Signal 1")).to_have_attribute("aria-valuetext", "right")
    expect(page.locator("#machine").get_by_text("The dispatcher lines up")).to_be_visible()
    expect(page.locator("img")).to_have_count(0)


@pytest.mark.slow
def test_a_network_without_a_railway_has_toggles_and_its_names_are_text(panel, page):
    station = {"address": 234, "mile": 1, "controls": ["__proto__"], "indications": [MARKUP]}
    line = {"profile": "uss-506", "office": "<b>tower", "stations": {MARKUP: station}}
    page.goto(panel({"version": 1, "lines": {"constructor": line}}, speed=10).url)
    for part in "#machine", "#field":
        expect(page.locator(f"{part} .unit h3")).to_have_text(MARKUP)

    page.get_by_role("switch", name=f"__proto__, {MARKUP}").click()
    press(page, f"Start {MARKUP}")
    expect(page.locator("#field .relay")).to_have_text("__proto__ is up")
    page.get_by_role("switch", name=f"Input {MARKUP}").click()
    see(page, "machine", f"{MARKUP}, {MARKUP}: lit")
    expect(page.locator("img, #machine b")).to_have_count(0)
