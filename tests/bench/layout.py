"""The stand-in model railway, behind `codeline up`.

python -m tests.bench.layout stop [LINK]             from a detector to Stop; 2.5 min a link
python -m tests.bench.layout abuse [LINK [SEED...]]  random levers; four fresh seeds by default

LINK is mqtt or cmri, and by default both are run.
"""

import os
import random
import shutil
import sys
import tempfile
import time
from collections import Counter
from contextlib import chdir, contextmanager
from statistics import median

import compose
from tests.compose.live.layout.rig import (
    abuse,
    cedar_valley,
    connected,
    crowded_layout,
    meddled_network,
)
from tests.compose.live.layout.standin.layout import Layout
from tests.helpers import send

# Each station's eastward signal, its lever, the section just past it, and the block after that.
SIGNALS = {
    "yard": ("2R", 2, "1T", "B1"),
    "alder-w": ("3R", 3, "3T", "3MT"),
    "alder-e": ("5RA", 5, "5T", "B2"),
    "birch-w": ("7R", 7, "7T", "7MT"),
    "birch-e": ("9RA", 9, "9T", "B3"),
    "junction": ("12R", 12, "11T", "B4"),
    "cedar-w": ("13R", 13, "13T", "13MT"),
    "cedar-e": ("15RA", 15, "15T", "ET"),
}
BLOCK_ROUNDS, ABUSE_ROUNDS = 9, 5


@contextmanager
def own_folder():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ["XDG_RUNTIME_DIR"] = folder
        yield


def time_to_stop_ms(rig, signal, block):
    wiring = rig.wiring
    rig.until(lambda: signal in wiring.layout.clear_signals())
    time.sleep(random.uniform(0.1, 0.5))  # so as not to keep step with the polls
    with wiring.lock:
        wiring.stopped_at.pop(signal, None)
        wiring.layout.mislead(block, True, 0.5)
    rig.until(lambda: signal in wiring.stopped_at)
    return (wiring.stopped_at[signal] - wiring.detected_at[block]) * 1000


def measure_stops(link):
    """A signal clears again by itself after its block, but not after its own section."""
    script = [send(8, name, **{f"{lever}RGZ": True}) for name, (_, lever, *_) in SIGNALS.items()]
    trials = [(signal, block) for signal, _, _, block in SIGNALS.values()] * BLOCK_ROUNDS
    trials += [(signal, section) for signal, _, section, _ in SIGNALS.values()]
    layout = Layout()
    with own_folder(), connected(layout, link, cedar_valley() | {"script": script}, 1) as rig:
        rig.until(lambda: len(layout.clear_signals()) == len(SIGNALS))
        times = [time_to_stop_ms(rig, *trial) for trial in trials]
        rig.end()
    print(
        f"{link}: {len(times)} stops, median {median(times):.1f} ms, worst {max(times):.1f} ms, "
        f"{sum(ms > 100 for ms in times)} over 100 ms; load average {os.getloadavg()[0]:.1f}"
    )
    return not layout.mishaps


def measure_abuse(link, seeds):
    total, safe = Counter(), True
    for seed in seeds:
        layout = crowded_layout(seed)
        with own_folder():
            work = abuse(layout, link, meddled_network(seed), ABUSE_ROUNDS)
            replays = compose.replay("j").ok
            if layout.mishaps or not replays:
                print("kept", shutil.copy("j", f"{tempfile.gettempdir()}/layout-{seed}.journal"))
        print(f"{link}, seed {seed}: mishaps {layout.mishaps}, replays {replays}", flush=True)
        total += work
        safe &= replays and not layout.mishaps and not work["violations"]
    print(f"{link}, in all: {dict(total)}")
    return safe


def main(what="stop", link=None, *seeds):
    seeds = [int(seed) for seed in seeds] or random.sample(range(10**6), 4)
    measure = {"stop": measure_stops, "abuse": lambda link: measure_abuse(link, seeds)}[what]
    results = [measure(each) for each in ([link] if link else ["mqtt", "cmri"])]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
