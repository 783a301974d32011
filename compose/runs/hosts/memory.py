"""What outlasts a code unit's process: its levers and stick relays, as the run's events tell."""

from collections.abc import Iterator, Mapping
from typing import Any

from codeline.hub import Hub
from codeline.records import Event
from compose.network import Network, Values
from compose.runs.script import Functions
from protocols.frames import frames_of
from protocols.messages import Key, UnitSpec, Wiring

_RELAYS = {"office": ("lever", "indication"), "station": ("control", "input")}


class Memory:
    def __init__(self, network: Network, hub: Hub, functions: Functions) -> None:
        self._network, self._hub, self._functions = network, hub, functions
        # By kind and station: the `sending` of the code on the line, and of the last that got out.
        self._sending: dict[tuple[str, str], Mapping[str, Any]] = {}
        self._sent: dict[tuple[str, str], Mapping[str, Any]] = {}
        self._begun: dict[str, str] = {}  # the steps of the last control that began to go out
        self._cut_out: set[str] = set()
        hub.subscribe(self._hear, "sending", "sent", "dropout", "cutout")

    def relays(self, unit: UnitSpec) -> tuple[Key, ...]:
        return tuple(
            (event, station, name)
            for station in _stations(unit)
            for event in _RELAYS[unit.role]
            for name in sorted(self._functions.true(event, station))
        )

    def close_accounts(self, unit: UnitSpec) -> None:
        """Report what a unit would have, had it lived to."""
        kind = "control" if unit.role == "office" else "indication"
        for station in _stations(unit):
            if sending := self._sending.get((kind, station)):
                who = {key: value for key, value in sending.items() if key != "steps"}
                self._hub.report("dropout", **who, step=0, reason="unit is dead")
        if unit.role == "station" and unit.name in self._cut_out:
            self._hub.report("cutout", line=unit.line, station=unit.name, state="off")

    def safe_levers(self, office: UnitSpec, wiring: Wiring) -> Values:
        """As last sent, but for any that a recall would make the field act on."""
        frame, station = frames_of(office.profile.layout).control, wiring.station

        def levers(steps: str | None) -> set[str | None]:
            functions = frame.parse(steps).functions if steps else ()
            return {name for name, up in zip(wiring.controls, functions, strict=False) if up}

        last = self._sent.get(("control", station))
        up = levers(last["steps"] if last else None)
        up -= set(self._would_act(wiring, levers(self._begun.get(station))))
        return {name: name in up for name in wiring.controls if name}

    def _would_act(self, wiring: Wiring, begun: set[str | None]) -> Iterator[str]:
        """Signals; and switches that were refused, or that part of a later code may have moved."""
        if not (wiring.plant and self._network.circuits):
            return
        plant = self._network.circuits.plants[wiring.plant]
        lit = {
            lamp: lamp in self._functions.true("indication", name)
            for name, station in self._network.stations.items()
            if station.plant == wiring.plant
            for lamp in station.indications
            if lamp
        }
        switches = [it for it in plant.indications if it.means == "switch"]
        denied = {(it.of, it.value) for it in switches if not lit.get(it.name, True)}
        for it in plant.controls:
            doubtful = (it.of, it.value) in denied or it.name not in begun
            if it.means in ("signal", "call_on") or (it.means == "switch" and doubtful):
                yield it.name

    def _hear(self, record: Event) -> None:
        _, event, fields = record
        if event == "sending":
            self._sending[fields["kind"], fields["station"]] = fields
            if fields["kind"] == "control":
                self._begun[fields["station"]] = fields["steps"]
        elif event == "sent" or event == "dropout":
            sending = self._sending.pop(code := (fields["kind"], fields["station"]))
            if event == "sent":
                self._sent[code] = sending
        elif event == "cutout":
            self._cut_out ^= {fields["station"]}


def _stations(unit: UnitSpec) -> list[str]:
    return [it.station for it in unit.wirings] if unit.role == "office" else [unit.name]
