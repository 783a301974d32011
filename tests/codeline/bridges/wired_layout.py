"""`bound-siding` in one process, with the test in the place of the broker."""

import compose
from codeline.bridges.mqtt.topics import Topics
from codeline.bridges.outdoors import Outdoors
from codeline.bridges.stations import Stations
from codeline.bridges.terminals import Terminals
from compose.loading.loader import read_order
from compose.simulation.drive import work_until
from compose.simulation.run import Run
from protocols.events import Event
from protocols.messages import NEVER

SECTIONS = ["WT", "1T", "1MT", "3T", "ET"]


def siding(railway=None, **bridge):
    changes = {"railway": railway or {}, "bridges": {"layout": bridge}}
    return {"include": "bound-siding", "script": None, **changes}


class WiredLayout:
    def __init__(self, written=None):
        self.network = network = compose.loads(written or siding())
        self.run, self.now_us = Run(network, NEVER), 0
        self.published, self.log = [], []
        track = network.circuits.layout.track
        self.outdoors = Outdoors(track, network.outdoor_bindings, self._tell)
        self.run.take_news(0, self.outdoors.first_news())
        self.boards, self.topics = {}, {}
        for name, entry in network.bridges.items():
            stations = Stations(entry.bindings, {}, None)
            board = self.boards[name] = Terminals(
                name, entry, stations, self.outdoors, self._tell, lambda: self.now_us / 1e6
            )
            self.run.hub.listeners.append(board.listen)
            board.start()
            if entry.kind == "mqtt":
                self.topics[name] = Topics(entry, board)
        self.run.hub.listeners.append(self._keep)
        self._connected = set()
        self.run.roster.build()
        self.wait(0)

    def connect(self, bridge="layout"):
        self._connected.add(bridge)
        self._publish(self.topics[bridge].afresh())
        self.boards[bridge].up()

    def disconnect(self, bridge="layout"):
        self._connected.discard(bridge)
        self.boards[bridge].down("the broker went away")

    def ready(self):
        """Connected, with all its track clear and both switches normal."""
        self.connect()
        self.sensors(**dict.fromkeys([*SECTIONS, "3R"], False), **{"3N": True})
        return self.wait(30)

    def hear(self, topic, payload, retained=False):
        for topics in self.topics.values():
            topics.hear(topic, payload.encode(), retained)

    def sensors(self, **states):
        for name, on in states.items():
            self.hear(f"track/sensor/{name}", "ACTIVE" if on else "INACTIVE")

    def on(self, *names):
        self.sensors(**dict.fromkeys(names, True))

    def off(self, *names):
        self.sensors(**dict.fromkeys(names, False))

    def order(self, **written):
        order = read_order(self.network, written)
        self.run.check_order(self.now_us, order)
        self.run.take_order(self.now_us + 1, order)

    def send(self, station, *up, down=()):
        self.order(station=station, send=dict.fromkeys(up, True) | dict.fromkeys(down, False))
        return self.wait(20)

    def wait(self, seconds):
        """What a broker would be sent is looked at every second."""
        for step_us in [1_000_000] * seconds or [0]:
            self.now_us += step_us
            work_until(self.run, self.now_us)
            for name in self._connected:
                self._publish(self.topics[name].news())
        return self

    def said(self, topic):
        return [payload for name, payload in self.published if name == f"track/{topic}"]

    def aspect(self, signal):
        return self.said(f"signalmast/{signal}")[-1].partition(";")[0]

    def of(self, event, **fields):
        return [it for it in self.log if {"event": event, **fields}.items() <= it.items()]

    def lies(self, switch):
        return self.of("switch", switch=switch)[-1]["position"]

    def occupied(self, section):
        return any(event["occupied"] for event in self.of("track", section=section)[-1:])

    def _tell(self, news):
        self.run.take_news(self.now_us + 1, news)

    def _keep(self, record):
        self.log += [record.as_json()] if isinstance(record, Event) else []

    def _publish(self, messages):
        self.published += [(topic, payload.decode()) for topic, payload in messages]
