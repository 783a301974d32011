"""The wires between a real field unit and its plant, by way of a bridge.

An emulated station hands its plant a code's controls together. A bridge tells of the relays one by
one, late and in any order, and tells of them all again whenever its link comes up. So:

- A signal control that drops is passed on at once. All else waits until the relays have settled.
- A signal control that picks up also waits for the switch relays to stand as the office sent them.
- A relay that is only found up was not asked for just now. It is held back until it moves, or the
  next code confirms it. No code confirms a signal, since a train may have taken that already.
- While any relay is unheard, all count as down.
"""

from collections.abc import Mapping
from functools import partial
from typing import Final

from codeline.gateway.tap import Tap
from codeline.hub import Hub, Turn
from protocols import events, wires
from protocols.frames import frames_of
from protocols.messages import UnitSpec
from protocols.track.circuits import PlantCircuits

_SETTLE_US: Final = 300_000  # assumed: several rounds of C/MRI polls


class RealStation:
    def __init__(self, hub: Hub, tap: Tap, unit: UnitSpec, plant: PlantCircuits) -> None:
        self._hub, self._tap, self._unit, self._plant = hub, tap, unit, plant.name
        (self._wiring,) = (wiring for wiring in unit.wirings if wiring.station == unit.name)
        own = [control for control in plant.controls if control.name in self._wiring.controls]
        self._signals = {each.name for each in own if each.means in ("signal", "call_on")}
        self._levers = {each.name: each.of for each in own if each.means == "switch"}
        self._relays: dict[str, bool | None] = {}  # those that are bound, as last heard
        self._found: set[str] = set()
        self._passed: set[str] = set()  # those that the plant has as up
        self._coded: dict[str | None, bool] | None = None  # a code that the relays have yet to show
        self._code_is_whole = False
        self._settled_us = 0
        self._inputs: set[str] = set()
        hub.subscribe(self._follow_office, events.Sending, events.Sent)
        for name in filter(None, self._wiring.indications):
            hub.wires.watch(wires.INPUT, (plant.name, name), partial(self._indicate, name))

    def take(self, controls: Mapping[str, Mapping[str, bool | None]]) -> None:
        """News of control relays, by plant. None is a relay that cannot be heard from."""
        heard = controls.get(self._plant, {})
        if not (own := {name: up for name, up in heard.items() if name in self._wiring.controls}):
            return
        if None in own.values() or None in self._relays.values():
            self._relays |= own
            self._found = {name for name, up in self._relays.items() if up}
            self._pass_on(set())
            if self._code_is_whole:
                self._coded = None
            return
        self._relays |= own
        moved = {self._levers[name] for name in own if name in self._levers}
        self._found -= {*own, *(name for name, lever in self._levers.items() if lever in moved)}
        self._pass_on(self._passed - {name for name in own.keys() & self._signals if not own[name]})
        self._wait_to_settle()

    def _follow_office(self, event: events.SenderEvent) -> None:
        if (event.kind, event.station) != ("control", self._unit.name):
            return
        if isinstance(event, events.Sending):
            code = frames_of(self._unit.profile.layout).control.parse(event.steps)
            self._coded = dict(zip(self._wiring.controls, code.functions, strict=False))
            self._code_is_whole = False
        elif self._tap.up:  # or the unit cannot have heard it
            self._code_is_whole = True
            self._wait_to_settle()

    def _wait_to_settle(self) -> None:
        self._settled_us = self._hub.now_us + _SETTLE_US
        self._hub.at(self._settled_us, Turn.OUTSIDE, self._settle)

    def _settle(self) -> None:
        if self._hub.now_us < self._settled_us or None in self._relays.values():
            return
        switches = [name for name in self._levers if name in self._relays]
        confirmed = False
        if self._coded is not None and self._code_is_whole:
            confirmed = all(self._relays[name] == self._coded[name] for name in switches)
        if confirmed:
            self._coded = None
            self._found &= self._signals
        up = {name for name, is_up in self._relays.items() if is_up} - self._found
        if self._coded is not None or not self._found.isdisjoint(switches):
            up -= self._signals - self._passed
        self._pass_on(up)
        if confirmed:
            self._hub.wires.put(wires.CODE(self._plant, tuple(switches)))

    def _pass_on(self, up: set[str]) -> None:
        moved, self._passed = up ^ self._passed, up
        for name in (name for name in self._wiring.controls if name and name in moved):
            self._hub.report(events.Control(self._unit.line, self._unit.name, name, name in up))
            self._hub.wires.put(wires.CONTROL((self._plant, name), name in up))

    def _indicate(self, name: str, value: bool) -> None:
        if value != (name in self._inputs):
            self._inputs ^= {name}
            self._hub.report(events.Input(self._unit.line, self._unit.name, name, value))
