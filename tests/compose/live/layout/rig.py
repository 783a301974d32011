"""Cedar Valley, as a `codeline up` process with the stand-in layout behind it."""

import random
import subprocess
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path

import yaml

import compose
from tests.compose.live.layout.standin.layout import Layout
from tests.compose.live.layout.standin.track import LEFT, POSTS, RIGHT
from tests.compose.live.layout.standin.wiring import Cmri, Mqtt
from tests.compose.live.mosquitto import Mosquitto
from tests.helpers import COMMAND, pick, wait_for, write

ABUSE_SPEED = 20


def cedar_valley(**railway):
    network = yaml.safe_load(Path(__file__).with_name("cedar-valley.yaml").read_text())
    network["railway"] |= railway
    return network


def by_direct_wire(network):
    stations = network.pop("lines")["main"]["stations"]
    direct = {name: {"office": "dispatcher", "plant": stations[name]["plant"]} for name in stations}
    return network | {"direct": direct}


class Rig:
    def __init__(self, wiring, broker, process):
        self.wiring, self.broker, self.process = wiring, broker, process

    def until(self, condition, seconds=150):
        """Waits for a condition on the layout, which is held still while it is looked at."""
        deadline, layout = time.monotonic() + seconds, self.wiring.layout

        def met():
            assert self.process.poll() is None, Path("up.log").read_text()
            assert self.wiring.is_alive()
            with self.wiring.lock:
                assert time.monotonic() < deadline, (layout.work, layout.mishaps, layout.trains)
                return condition()

        return wait_for(met, seconds + 10)

    def end(self):
        """Ends the run as Ctrl-C does, and gives its events."""
        self.process.terminate()
        self.process.wait(60)
        printed = Path("up.log").read_text()
        assert self.process.returncode in (0, 1), printed  # 1 is for a violation
        assert "Traceback" not in printed, printed
        return list(compose.read_log("j"))


@contextmanager
def connected(layout, link, network, speed, **settings):
    """Works in the current folder, and leaves the journal there as `j`."""
    with ExitStack() as stack:
        broker = None
        if link == "mqtt":
            broker = Mosquitto()
            stack.callback(broker.stop)
            broker.start()
        wiring = Mqtt(layout, speed, broker.port) if broker else Cmri(layout, speed)
        wiring.start()
        stack.callback(wiring.end)
        written = write(network | {"bridges": {"layout": wiring.bridge | settings}})
        command = ["up", written, "--journal", "j", "--speed", str(speed), "--no-panel"]
        log = stack.enter_context(Path("up.log").open("w"))
        process = stack.enter_context(
            subprocess.Popen([*COMMAND, *command], stdout=log, stderr=log)
        )
        stack.callback(process.kill)
        yield Rig(wiring, broker, process)


def crowded_layout(seed):
    """Five trains that wander to and fro, and cars that were left on the yard's turnout."""
    layout = Layout(reversed_turnouts={"1", "5"}, seed=seed)
    layout.flicker_every = 3
    layout.place("cars", "1.side", RIGHT, feet=250, speed=0)
    starts = [("3.toe", RIGHT), ("5.main", RIGHT), ("7.side", LEFT), ("11.side", LEFT)]
    for number, (joint, way) in enumerate([*starts, ("15.toe", LEFT)], 1):
        layout.place(f"No {number}", joint, way, speed=150, patience=90)
    return layout


def meddled_network(seed, without=()):
    """By direct wire and with short time elements, so that the levers do much in a short time."""
    network = cedar_valley(meddling={"every": "500 ms", "to": "10 h"}, without=list(without))
    signals = network["railway"]["signals"]
    for name in POSTS:
        signals[name] = signals.get(name, {}) | {"release": "30 s"}
    return by_direct_wire(network) | {"seed": seed}


def abuse(layout, link, network, rounds):
    """Lets the levers be moved at random, until the rounds are over or something goes wrong.

    A round lasts until trains have passed three more signals. Over MQTT the broker is then killed,
    and is away for up to 30 s of the fast clock. One more round follows the last of these.
    Gives a count of what was done.
    """
    chance, work = random.Random(network["seed"]), layout.work
    with connected(layout, link, network, ABUSE_SPEED) as rig:
        for rounds_left in reversed(range(rounds)):
            enough = work["signals passed"] + 3
            rig.until(lambda enough=enough: layout.mishaps or work["signals passed"] >= enough)
            if layout.mishaps:
                break
            if rig.broker and rounds_left:
                rig.broker.stop()
                back_at = layout.now + chance.uniform(1, 30)
                rig.until(lambda back_at=back_at: layout.now > back_at)
                rig.broker.start()
                # Only a signal that clears anew shows that both ends are back.
                enough = work["signals cleared"] + 1
                rig.until(lambda enough=enough: layout.mishaps or work["signals cleared"] >= enough)
        events = rig.end()
        wait_for(lambda: layout.mishaps or not layout.clear_signals())  # it puts them to stop
    kinds = Counter(pick(events, "event"))
    links = pick([event for event in events if event["event"] == "link"], "state")
    return work + Counter(
        {
            "controls refused": kinds["refused"],
            "links restored": links.count("up") - (1 if link == "mqtt" else len(Cmri.NODES)),
            "violations": kinds["violation"],
            "minutes": round(events[-1]["t"] / 60),
        }
    )
