"""Whether a month of `up` grows any process: `python -m tests.bench.month [DAYS] [SPEED]`.

A railway runs with its dispatcher, passing faults and a journal, and Chromium shows its panel.
Every process is measured at the end of each day, and held against its size after the warm-up.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import chdir, contextmanager
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

import compose
from compose.live import control
from tests.bench.speed.measure import insist, write
from tests.helpers import COMMAND, wait_for

WARM_UP_DAYS, MOST_GROWTH = 2, 0.1
DAY_S, TRAINS_EVERY_H = 86_400, 4
TRAINS_A_DAY = 2 * 24 // TRAINS_EVERY_H
FAULTS = [
    {"kind": "lightning", "line": "main", "mile": 3, "rate": "1/h"},
    {"kind": "open", "line": "main", "mile": 4, "rate": "0.2/h", "lasting": "20 s"},
    {"kind": "stretched_step", "station": "ash.left", "by": "200 ms", "probability": 0.002},
    {"kind": "lamp_out", "signal": "1R", "rate": "0.1/h", "lasting": "1 min"},
]
# Counts the trains that the page draws, and keeps nothing of them.
COUNT_TRAINS = """() => {
  window.trainsDrawn = 0;
  new MutationObserver((changes) => {
    const added = changes.flatMap(({ addedNodes }) => [...addedNodes]);
    window.trainsDrawn += added.filter((node) => node.matches?.("g.train")).length;
  }).observe(document.querySelector("#field"), { childList: true, subtree: true });
}"""


def network(days):
    """A train is due each way every few hours, and no two have one name."""
    timetable = {}
    for hour in range(0, 24 * days, TRAINS_EVERY_H):
        at = f"{60 * hour + 30} min"
        timetable[f"east {hour}"] = {"at": at, "kind": "freight", "from": "west", "to": "east"}
        timetable[f"west {hour}"] = {"at": at, "kind": "passenger", "from": "east", "to": "west"}
    gone = dict.fromkeys(["freight 71", "freight 72", "express 5"])
    railway = {"timetable": gone | timetable}
    return write("month", include="two-sidings", script=None, railway=railway, faults=FAULTS)


@contextmanager
def up(net):
    """Gives the hub's process and the panel's address, with the clock all but stopped."""
    command = [*COMMAND, "up", net, "--speed", "0.001", "--port", "0", "--journal", "journal"]
    with Path("shown").open("w") as shown:
        hub = psutil.Popen(command, stdout=shown, stderr=subprocess.STDOUT)
    try:
        yield hub, wait_for(lambda: re.search(r"is at (\S+)\s", Path("shown").read_text()))[1]
    finally:
        hub.terminate()
        hub.wait()


class Tab:
    """The panel in Chromium."""

    def __init__(self, browser, url):
        self.errors = []
        self.page = browser.new_page(viewport={"width": 1440, "height": 900})
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(url)
        self.page.wait_for_selector(".tags", state="attached")
        self.page.evaluate(COUNT_TRAINS)
        self._tools = self.page.context.new_cdp_session(self.page)
        self._browser = browser.new_browser_cdp_session()

    def set_speed(self, speed):
        self.page.request.post(self.page.url + "api/time", data={"speed": speed})

    def sizes(self):
        """After a collection, so that garbage is not taken for growth."""
        self._tools.send("HeapProfiler.collectGarbage")
        counters = self._tools.send("Memory.getDOMCounters")
        processes = self._browser.send("SystemInfo.getProcessInfo")["processInfo"]
        sizes, seen = {}, Counter()
        for process in sorted(processes, key=lambda process: process["id"]):
            seen[kind := process["type"].split(".")[0]] += 1
            sizes[f"Chromium's {kind} {seen[kind]}, MB"] = resident_mb(process["id"])
        return sizes, {
            "page: script heap, MB": self._tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6,
            "page: nodes": counters["nodes"],
            "page: listeners": counters["jsEventListeners"],
        }


def resident_mb(pid):
    return psutil.Process(pid).memory_info().rss / 1e6


def our_processes(hub, status):
    insist(status["panel"], "the panel's server has ended")
    pids = status["processes"] | {"panel's server": status["panel"]["pid"]}
    (pids["fork server"],) = {child.pid for child in hub.children()} - set(pids.values())
    return pids


def watch(hub, tab, days):
    """At the end of each day: the processes' sizes, the page's, and the trains drawn so far."""
    first = our_processes(hub, control.find("month").status)
    for day in range(1, days + 1):
        while (status := control.find("month").status)["t"] < day * DAY_S:
            time.sleep(0.5)
        insist(our_processes(hub, status) == first, "a process has been replaced")
        theirs, page = tab.sizes()
        ours = {f"{name}, MB": resident_mb(pid) for name, pid in first.items()}
        print(f"day {day}:", *(f"{size:.1f}" for size in (ours | theirs | page).values()))
        yield ours | theirs, page, tab.page.evaluate("trainsDrawn")


def check_the_work(days, drawn):
    arrived, counts = Counter(), Counter()
    for event in compose.read_log("journal"):
        counts[event["event"]] += event.get("state") != "off"
        if event["event"] == "train" and event["state"] == "arrived":
            arrived[int(event["t"] // DAY_S)] += 1
    insist(all(arrived[day] == TRAINS_A_DAY for day in range(days)), f"by day, {arrived} arrived")
    insist(counts["fault"] >= days and not counts["violation"], f"the events were {counts}")
    insist(drawn[-1] > drawn[-2], "the page drew no train on the last day")
    print(
        f"{arrived.total():,} trains arrived, and the page drew {drawn[-1]:,}."
        f" There were {counts['code']:,} codes and {counts['fault']:,} faults."
    )


def report(days):
    """Each size after the warm-up, at its greatest since, and at the end. Gives the most growth."""
    growths = []
    for name, first in days[0].items():
        most, last = max(day.get(name, 0) for day in days), days[-1].get(name, 0)
        growths.append(most / first - 1)
        print(f"{name:32}{first:9.1f}{most:9.1f}{last:9.1f}{growths[-1]:+9.1%}")
    return max(growths)


def main(days=30, speed=8000):
    days = WARM_UP_DAYS + int(days)
    insist(chromium := shutil.which("chromium"), "it needs chromium (Debian package chromium)")
    with tempfile.TemporaryDirectory(dir="/tmp") as folder, chdir(folder):
        os.environ["XDG_RUNTIME_DIR"] = tempfile.mkdtemp(dir=folder)
        with up(network(days)) as (hub, url), sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium, args=["--no-sandbox"])
            tab = Tab(browser, url)
            tab.set_speed(float(speed))
            processes, page, drawn = zip(*watch(hub, tab, days), strict=True)
            insist(not tab.errors, f"the page had errors: {tab.errors[:3]}")
            browser.close()
        print(f"{'':32}{'warm':>9}{'most':>9}{'last':>9}{'growth':>9}")
        growth = report(processes[WARM_UP_DAYS - 1 :])
        report(page[WARM_UP_DAYS - 1 :])
        check_the_work(days, drawn)
    met = growth <= MOST_GROWTH
    print(f"The most that a process grew is {growth:.1%}: {'met' if met else 'MISS'}.")
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
