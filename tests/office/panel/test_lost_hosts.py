"""What the page shows while a host is down."""

import psutil
import pytest
from playwright.sync_api import expect

from tests.helpers import codeline, json_lines, wait_for
from tests.office.panel.test_bench import MARKUP, button, network, region

expect.set_options(timeout=60_000)


def status():
    return json_lines(codeline("ps", "--json").stdout)[0]


def notice(page):
    return page.get_by_role("alert", name="Hosts that are down", include_hidden=True)


def dead(page):
    return page.locator(".pole-line .unit.dead text")


@pytest.mark.slow
def test_a_process_that_dies_is_shown_live_after_a_reload_and_in_its_journal(panel, page):
    hosts = {"hut": {"stations": ["near", MARKUP], "restart": "never"}}
    served = panel({**network(), "hosts": hosts}, journal="j")
    page.goto(served.url)
    expect(page.locator(".pole-line .unit")).to_have_count(3)

    def is_shown():
        words = "Host “hut” is down: its process ended by signal 9."
        expect(notice(page)).to_contain_text(words)
        expect(notice(page)).to_contain_text(f"stations near, {MARKUP}")
        expect(notice(page)).to_be_in_viewport(ratio=1)
        expect(dead(page)).to_have_text(["near", MARKUP])
        expect(page.get_by_role("list", name="The line now")).to_contain_text("Dead: near")
        expect(page.locator("img")).to_have_count(0)

    psutil.Process(status()["processes"]["hut"]).kill()
    is_shown()
    page.reload()
    is_shown()
    lost_t = served.state()["run"]["hosts"]["hut"]["lost"]["t"]
    served.stop()

    viewed = panel(view="j")
    page.goto(viewed.url)
    for _ in range(2):
        expect(page.locator(".pole-line .unit:not(.dead)")).to_have_count(3)
        expect(notice(page)).to_be_empty()
        page.get_by_role("button", name="Host lost at").click()
        is_shown()
        viewed.time(seek=lost_t - 1e-6)


@pytest.mark.slow
def test_a_kill_is_armed_and_mended_and_takes_all_that_shares_the_process(panel, page):
    served = panel({**network(), "hosts": {"hut": {"offices": ["tower"], "stations": ["near"]}}})
    page.goto(served.url)
    faults = region(page, "Faults")
    lost = faults.get_by_role("list", name="Lost hosts").get_by_role("listitem")

    faults.get_by_text("Another kind of fault").click()
    form = faults.get_by_role("form")
    form.get_by_label("Kind").select_option("kill")
    form.get_by_role("combobox", name="office").select_option("tower")
    form.get_by_text("When, and how often").click()
    form.get_by_label("lasting").fill("60 min")
    button(form, "Arm the fault").click()
    expect(notice(page)).to_contain_text("Host “hut” is down: a fault has killed it.")
    expect(dead(page)).to_have_text(["tower", "near"])

    form.get_by_role("combobox", name="station").select_option(MARKUP)
    button(form, "Arm the fault").click()
    expect(notice(page)).to_contain_text(f"Hosts “hut”, “station {MARKUP}” are down")
    expect(dead(page)).to_have_count(3)
    assert not any(it["up"] for it in status()["hosts"].values())

    button(faults, "Clear all faults").click()
    expect(notice(page)).to_be_empty()
    expect(dead(page)).to_have_count(0)
    expect(lost).to_contain_text(["uphut runs office tower; station near", "killed it; 1 restart"])
    wait_for(lambda: "hut" in status()["processes"])
