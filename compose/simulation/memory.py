"""What outlasts a code unit's process: its levers and stick relays, as the run's events tell."""

from collections import defaultdict
from enum import IntEnum
from operator import itemgetter

from codeline.hub import Hub
from compose.analysis.functions import Functions
from compose.model.network import Network
from compose.model.orders.base import Values
from protocols import events
from protocols.frames import frames_of
from protocols.messages import UnitSpec, Wiring

_RELAYS = {"office": (events.Lever, events.Indication), "station": (events.Control, events.Input)}


class _Turn(IntEnum):
    """When a station is recalled: before any other's recall can set off what it has stored."""

    STORED_SIGNAL = 0  # it may be waiting for a signal or switch control that a recall takes away
    CLEAR_SIGNAL = 1
    AT_REST = 2


class Memory:
    def __init__(self, network: Network, hub: Hub, functions: Functions) -> None:
        self._network, self._hub, self._functions = network, hub, functions
        self._sending: dict[tuple[str, str], events.Sending] = {}  # by kind and station
        # For each station, the steps of the last control that got out, and of those begun since.
        self._controls: defaultdict[str, list[str]] = defaultdict(lambda: [""])
        self._cut_out: set[str] = set()
        hub.subscribe(self._hear_sending, events.Sending)
        hub.subscribe(self._hear_end, events.Sent, events.Dropout)
        hub.subscribe(self._hear_cutout, events.Cutout)

    def relays(self, unit: UnitSpec) -> tuple[tuple[str, str, str], ...]:
        return tuple(
            (kind.logged_as, station, name)
            for station in _stations(unit)
            for kind in _RELAYS[unit.role]
            for name in sorted(self._functions.true(kind, station))
        )

    def close_accounts(self, unit: UnitSpec) -> None:
        """Report what a unit would have, had it lived to."""
        kind = "control" if unit.role == "office" else "indication"
        for station in _stations(unit):
            if sending := self._sending.get((kind, station)):
                sender = sending.line, sending.node, sending.kind, station
                self._hub.report(events.Dropout(*sender, step=0, reason="unit is dead"))
        if unit.role == "station" and unit.name in self._cut_out:
            self._hub.report(events.Cutout(unit.line, unit.name, "off"))

    def recalls(self, office: UnitSpec) -> list[tuple[str, Values]]:
        """What a restarted office sends to each station, in the order that it must."""
        frame = frames_of(office.profile.layout).control

        def levers(wiring: Wiring, steps: str) -> set[str]:
            functions = frame.parse(steps).functions if steps else ()
            return {
                name for name, up in zip(wiring.controls, functions, strict=False) if name and up
            }

        recalls = []
        for wiring in office.wirings:
            # The field may have any part of any code since the last that was whole.
            codes = [levers(wiring, it) for it in self._controls[wiring.station]]
            up, turn = self._make_safe(wiring, codes)
            recalls.append((turn, wiring.station, {it: it in up for it in wiring.controls if it}))
        return [(station, values) for _, station, values in sorted(recalls, key=itemgetter(0))]

    def _make_safe(self, wiring: Wiring, codes: list[set[str]]) -> tuple[set[str], _Turn]:
        """The levers as last sent, but for any that a recall would make the field act on."""
        up, turn = set(codes[0]), _Turn.AT_REST
        if not (wiring.plant and self._network.circuits):
            return up, turn
        plant = self._network.circuits.plants[wiring.plant]
        stations = [name for name, it in self._network.stations.items() if it.plant == plant.name]
        # The lamps have stood while the office was dead, and a trainman may have thrown a switch.
        true = self._functions.true
        lit = set[str]().union(
            *(true(events.Indication, it) & true(events.Input, it) for it in stations)
        )
        shown = {(it.means, it.of, it.value) for it in plant.indications if it.name in lit}
        unsure = {it.of for it in plant.controls if len({it.name in code for code in codes}) > 1}
        for it in (it for it in plant.controls if any(it.name in code for code in codes)):
            confirmed = (it.means, it.of, it.value) in shown
            if it.means in ("signal", "call_on"):
                up.discard(it.name)
                turn = min(turn, _Turn.CLEAR_SIGNAL if confirmed else _Turn.STORED_SIGNAL)
            elif it.means == "switch" and (it.of in unsure or not confirmed):
                up.discard(it.name)
        return up, turn

    def _hear_sending(self, event: events.Sending) -> None:
        self._sending[event.kind, event.station] = event
        if event.kind == "control" and event.steps not in self._controls[event.station]:
            self._controls[event.station].append(event.steps)

    def _hear_end(self, event: events.SenderEvent) -> None:
        sending = self._sending.pop((event.kind, event.station))
        if event.kind == "control" and isinstance(event, events.Sent):
            self._controls[event.station] = [sending.steps]

    def _hear_cutout(self, event: events.Cutout) -> None:
        self._cut_out ^= {event.station}


def _stations(unit: UnitSpec) -> list[str]:
    return [it.station for it in unit.wirings] if unit.role == "office" else [unit.name]
