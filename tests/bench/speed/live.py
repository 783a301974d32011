"""Networks as separate processes: how soon they are up, and their memory, lateness and CPU."""

import json
import os
import pty
import re
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from statistics import median

import psutil

from tests.bench.simpy_line import ADDRESSES
from tests.bench.speed.measure import CODELINE, Figure, insist, timed, write

SATURATED_S, LATENESS_S, REST_S = 600, 70, 15
BUSY = 90  # per cent of the time; between codes, even a saturated line must rest


class Up:
    """`codeline up` on a terminal, where it draws each edge as it comes."""

    def __init__(self, *arguments):
        self._began, self._shown = time.monotonic(), b""
        self._screen, theirs = pty.openpty()
        self.process = psutil.Popen(
            [CODELINE, "up", *arguments, "--port", "0"],
            stdin=subprocess.DEVNULL,
            stdout=theirs,
            stderr=theirs,
            env={**os.environ, "TERM": "xterm", "COLUMNS": "120"},
        )
        os.close(theirs)
        self._watcher = threading.Thread(target=self._watch)
        self._watcher.start()

    @property
    def shown(self):
        return re.sub(r"\x1b\[[\d;?]*[a-zA-Z]", "", self._shown.decode(errors="replace"))

    def ready_s(self):
        """Waits until every host has answered the hub, and the panel has served its page."""
        while not (found := re.search(r"The panel is at http://(\S+)/\s", self.shown)):
            insist(self._watcher.is_alive(), f"`up` ended\n{self.shown}")
            time.sleep(0.01)
        panel = HTTPConnection(found[1], timeout=30)
        panel.request("GET", "/")
        insist(panel.getresponse().status == 200, "the panel has no page")
        panel.close()
        return time.monotonic() - self._began

    def wait(self):
        status = self.process.wait()
        self._watcher.join()
        insist(status == 0, f"`up` ended with status {status}\n{self.shown}")

    def _watch(self):
        with suppress(OSError):  # which is how a terminal says that the other end has closed
            while data := os.read(self._screen, 65536):
                self._shown += data
        os.close(self._screen)


@contextmanager
def up(*arguments):
    this = Up(*arguments)
    try:
        yield this
    finally:
        if this.process.poll() is None:
            this.process.terminate()
        this.process.wait()


def occupancy(summary):
    per_cent = int(re.search(r"occupancy +(\d+)%", summary)[1])
    insist(per_cent >= BUSY, f"the line was not busy\n{summary}")
    return f"the line {per_cent} % busy"


def saturated():
    """All 35 start at once, and news comes four times as fast as the line can carry it."""
    script = [{"at": "1 ms", "station": f"s{it}", "set": {"N": True}} for it in ADDRESSES]
    lines = {"main": {"traffic": {"every": "1 s"}}}
    return write("saturated", include="full-506", lines=lines, script=[None, *script])


def busy_wilders():
    """A train comes up to the crossing, and the three stations are recalled without a pause."""
    train = {"kind": "freight", "from": "east.1", "to": "west.1"}
    recalls = [
        {"at": f"{at_s} s", "station": station, "send": {}}
        for at_s in range(0, LATENESS_S, 5)
        for station in ("crossovers", "signals", "monon")
    ]
    script = [None, {"at": "1 s", "train": "freight 91", "run": train}, *recalls]
    return write("busy-wilders", include="wilders", script=script)


def as_processes():
    times_s = []
    for _ in range(3):
        with up("full-506") as network:
            times_s.append(network.ready_s())
    ready_s = median(times_s)
    yield Figure("`full-506` is ready", "4 s", f"{ready_s:.1f} s", ready_s <= 4)

    with up(saturated(), "--speed", "20") as network:
        network.ready_s()
        time.sleep(8)  # a forked process shares less once it has worked
        pids = json.loads(timed("ps", "--json").output)["processes"]
        stations = [psutil.Process(pids[f"station s{address}"]) for address in ADDRESSES]
        most_mb = max(it.memory_full_info().pss for it in stations) / 1e6
    yield Figure("Its largest station, by PSS", "30 MB", f"{most_mb:.1f} MB", most_mb <= 30)

    seconds, summary = timed("run", saturated(), "--until", f"{SATURATED_S}s")
    times = SATURATED_S / seconds
    measured = f"{times:.0f} times, {occupancy(summary)}"
    yield Figure("Its speed, saturated", "10 times real time", measured, times >= 10)


def lateness():
    for name, net, most_ms in ("wilders", busy_wilders(), 10), ("full-506", saturated(), 30):
        with up(net, "--until", f"{LATENESS_S}s") as network:
            network.wait()
        late_ms = float(re.search(r"([\d.]+) ms at the 99th", network.shown)[1])
        yield Figure(
            f"Lateness of `up {name}`, 99th percentile",
            f"{most_ms} ms",
            f"{late_ms:.1f} ms, {occupancy(network.shown)}",
            late_ms <= most_ms,
        )


def at_rest():
    with up(write("resting", include="wilders", script=None)) as network:
        network.ready_s()
        time.sleep(2)
        processes = [network.process, *network.process.children(recursive=True)]

        def cpu_s():
            return sum(it.cpu_times().user + it.cpu_times().system for it in processes)

        before_s = cpu_s()
        time.sleep(REST_S)
        per_cent = 100 * (cpu_s() - before_s) / REST_S
    measured = f"{per_cent:.1f} %, in {len(processes)} processes"
    yield Figure("CPU of `up wilders` at rest", "under 3 % of a core", measured, per_cent < 3)
