"""The two ways in which the layout is wired: JMRI's topics on a broker, or SMINIs on a pty.

Each has the `bridge` that its owner would write in a compose file, and a thread that runs the
layout's clock.
"""

import os
import re
import select
import socket
import threading
import time
import tty
from collections import defaultdict
from contextlib import suppress

from paho.mqtt.client import CallbackAPIVersion, Client

from .layout import FEEDBACK
from .track import BLOCKS, POSTS

TICK_S = 0.005
NOT_UNDERSTOOD = "a message was not understood"


class Wiring(threading.Thread):
    def __init__(self, layout, speed):
        super().__init__(daemon=True)
        self.layout, self._speed = layout, speed
        self.lock = threading.Lock()  # hold it to touch the layout from another thread
        self.detected_at, self.stopped_at = {}, {}  # by the wall clock, for blocks and signals
        self._detectors, self._ending = {}, False

    def run(self):
        began = time.monotonic()
        while not self._ending:
            readable = select.select(self._files(), [], [], TICK_S)[0]
            with self.lock:
                self.layout.advance((time.monotonic() - began) * self._speed)
                before, self._detectors = self._detectors, self.layout.detectors()
                for block, occupied in self._detectors.items():
                    if occupied and not before.get(block):
                        self.detected_at[block] = time.monotonic()
                self._exchange(bool(readable))
        self._close()

    def end(self):
        self._ending = True
        self.join()

    def _show(self, clear_by_name):
        for name in self.layout.clear_signals():
            if clear_by_name.get(name) is False:
                self.stopped_at[name] = time.monotonic()
        self.layout.show(clear_by_name)


class Mqtt(Wiring):
    """While the broker is away, the masts stay as they were and the trains go on."""

    STOP = ("Stop", "Stop and Proceed")
    PROCEED = "Restricting|Approach|Medium Approach|Approach Medium|Medium Clear|Clear"
    MAST = re.compile(f"({'|'.join(STOP)}|{PROCEED}); (Lit|Unlit); (Held|Unheld)")

    def __init__(self, layout, speed, port):
        super().__init__(layout, speed)
        self._port, self._client, self._told = port, None, {}
        bindings = [{"sensor": block, "section": block} for block in BLOCKS]
        bindings += [{"mast": name, "signal": name} for name in POSTS]
        for name, feedback in FEEDBACK.items():
            bindings.append({"turnout": name, "switch": name})
            bindings += [
                {"turnout": f"{name}/state", "switch": name, "detects": "both"}
                if reports == "state"
                else {"sensor": f"{name}-{reports}", "switch": name, "detects": reports}
                for reports in feedback
            ]
        self.bridge = {"kind": "mqtt", "port": port, "bindings": bindings}

    def _files(self):
        return [self._client.socket()] if self._client and self._client.socket() else []

    def _exchange(self, readable):
        if not self._files():
            with suppress(OSError):
                self._connect()
            return
        if readable:
            self._client.loop_read()
        for topic, payload in self._reports():
            if self._told.get(topic) != payload:
                self._told[topic] = payload
                self._client.publish(f"track/{topic}", payload, retain=True)
        if self._files() and self._client.want_write():
            self._client.loop_write()

    def _connect(self):
        client = Client(CallbackAPIVersion.VERSION2, reconnect_on_failure=False)
        client.on_message = self._hear
        client.connect("127.0.0.1", self._port, keepalive=0)
        if connection := client.socket():
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.subscribe([("track/turnout/+", 0), ("track/signalmast/+", 0)])
        self._client, self._told = client, {}

    def _reports(self):
        sensors = dict(self._detectors)
        for name, turnout in self.layout.turnouts.items():
            for reports in turnout.feedback:
                if reports == "state":
                    states = {"normal": "CLOSED", "reverse": "THROWN", None: "INCONSISTENT"}
                    yield f"turnout/{name}/state", states[turnout.position]
                else:
                    sensors[f"{name}-{reports}"] = turnout.position == reports
        for name, active in sensors.items():
            yield f"sensor/{name}", "ACTIVE" if active else "INACTIVE"

    def _hear(self, _, __, message):
        (_, kind, name), payload = message.topic.split("/"), message.payload.decode()
        if kind == "turnout" and payload in ("CLOSED", "THROWN"):
            self.layout.throw(name, payload == "THROWN")
        elif kind == "signalmast" and (mast := self.MAST.fullmatch(payload)):
            self._show({name: mast[1] not in self.STOP and mast.group(2, 3) == ("Lit", "Unheld")})
        else:
            self.layout.note(NOT_UNDERSTOOD, f"{message.topic} {payload}")

    def _close(self):
        if self._client:
            self._client.disconnect()


class Cmri(Wiring):
    """Three SMINIs. Each turnout is wired to one of them, with its signals and contacts."""

    FRAME = re.compile(rb"\xff\xff\x02(.)(.)((?:\x10.|[^\x03\x10])*)\x03", re.DOTALL)
    NODES = (("1", "3", "5"), ("7", "9", "11"), ("13", "15"))
    COLOURS = ("red", "yellow", "green")

    def __init__(self, layout, speed):
        super().__init__(layout, speed)
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        self._heard, self._initialised = b"", set()
        # For each node, what is wired to each of its bits in turn.
        self._inputs = [[{"section": block} for block in BLOCKS[node::3]] for node in range(3)]
        self._outputs = [[], [], []]
        for node, names in enumerate(self.NODES):
            for name in names:
                contacts = ("normal", "reverse") if "state" in FEEDBACK[name] else FEEDBACK[name]
                self._inputs[node] += [{"switch": name, "detects": lie} for lie in contacts]
                self._outputs[node] += [{"switch": name}, *self._lamps(name)]
        bindings = [
            {"node": node, "bit": bit, **point}
            for nodes in (self._inputs, self._outputs)
            for node, points in enumerate(nodes)
            for bit, point in enumerate(points, 1)
        ]
        self.bridge = {"kind": "cmri", "port": os.ttyname(self._theirs), "bindings": bindings}

    def _lamps(self, turnout):
        return [
            {"signal": name, "shows": colour, "head": head + 1}
            for name, post in POSTS.items()
            if post.joint.startswith(f"{turnout}.")
            for head in range(post.heads)
            for colour in self.COLOURS
        ]

    def _files(self):
        return [self._ours]

    def _exchange(self, readable):
        if readable:
            self._heard += os.read(self._ours, 4096)
        while frame := self.FRAME.search(self._heard):
            self._heard = self._heard[frame.end() :]
            node, body = frame[1][0] - 65, re.sub(rb"\x10(.)", rb"\1", frame[3], flags=re.DOTALL)
            if frame[2] == b"I" and body.startswith(b"M"):
                self._initialised.add(node)
            elif frame[2] == b"P" and node in self._initialised:
                self._answer(node)
            elif frame[2] == b"T" and node in self._initialised and len(body) == 6:
                self._set_outputs(node, int.from_bytes(body, "little"))
            else:
                self.layout.note(NOT_UNDERSTOOD, frame[0].hex(" "))

    def _answer(self, node):
        bits = sum(self._is_on(point) << bit for bit, point in enumerate(self._inputs[node]))
        body = re.sub(rb"([\x02\x03\x10])", b"\x10\\1", bits.to_bytes(3, "little"))
        os.write(self._ours, b"\xff\xff\x02" + bytes([65 + node]) + b"R" + body + b"\x03")

    def _is_on(self, point):
        if "section" in point:
            return self._detectors[point["section"]]
        return self.layout.turnouts[point["switch"]].position == point["detects"]

    def _set_outputs(self, node, bits):
        clear = defaultdict(bool)  # a signal is clear if any lamp of it but a red one is lit
        for bit, point in enumerate(self._outputs[node]):
            on = bool(bits >> bit & 1)
            if "switch" in point:
                self.layout.throw(point["switch"], on)
            else:
                clear[point["signal"]] |= on and point["shows"] != "red"
        self._show(clear)

    def _close(self):
        os.close(self._ours)
        os.close(self._theirs)
