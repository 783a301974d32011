"""Advice on the controls that have reached a plant.

A switch control is tried once and forgotten, so it must be sent again when its lock lets go. A
signal's stands until a train takes the signal, and then its lever must be worked afresh.
"""

from collections.abc import Iterator
from typing import Final

from compose.cli.panel.advice.frames import FrameAdvice
from compose.cli.panel.advice.holders import held_by, how_to_release
from compose.cli.panel.advice.locks import Holder, PlantLocks
from compose.cli.panel.advice.note import Note, listed, seconds
from compose.model.network import Network
from field.plant.controls import Call
from office.panel.tables import State
from protocols.messages import NEVER
from protocols.track.routes import Route

_OPPOSITE: Final = {"normal": "reverse", "reverse": "normal"}


class LeverAdvice:
    def __init__(self, network: Network, locks: PlantLocks, frame: FrameAdvice | None) -> None:
        assert network.circuits
        self._locks, self._frame = locks, frame
        plant = locks.circuits
        stations = [(name, it) for name, it in network.stations.items() if it.plant == plant.name]
        # The station and the control, for each position of a lever.
        self._wires: dict[tuple[str, str, str], tuple[str, str]] = {
            (control.means, control.of, control.value): (name, control.name)
            for control in plant.controls
            for name, station in stations
            if control.name in station.controls
        }
        self._direct = {name for name, _ in stations if name in network.direct}
        blocks = (network.circuits.blocks[name] for name in plant.blocks)
        self._blocks = {  # the sections and the hand switches of each
            block.name: (block.sections, [switch.name for switch, _ in block.switches])
            for block in blocks
        }

    def notes(self, state: State, now_us: int) -> Iterator[Note]:
        for lever in self._locks.machines:
            if note := self._on_switch(lever, state, now_us):
                yield self._placed(note, state)
        for call in self._locks.homes:
            if note := self._on_signal(call, state):
                yield self._placed(note, state)

    def _placed(self, note: Note, state: State) -> Note:
        """Name its lever in the frame, and hold back a hint that a code is about to outdate."""
        if not (wire := self._wires.get((note.kind, note.name, note.wanted or ""))):
            return note._replace(hint=None)
        station, control = wire
        sent = state["office"]["stations"][station]
        if sent["start"] or control not in sent["levers"]:
            note = note._replace(hint=None, order=None)
        if self._frame:
            note = note._replace(frame=self._frame.name, frame_lever=self._frame.lever_of[control])
        return note

    def _on_switch(self, lever: str, state: State, now_us: int) -> Note | None:
        locks = self._locks
        if not (wanted := locks.controls.position(lever)):
            return None
        machines = [state["field"]["switches"][switch.name] for switch in locks.machines[lever]]
        if all(machine["position"] == wanted for machine in machines):
            return None
        lies_wrong = any(machine["position"] == _OPPOSITE[wanted] for machine in machines)
        note = Note("switch", lever, locks.circuits.name, wanted=wanted)
        station, control = self._wires["switch", lever, wanted]
        again = self._send_again(station, wanted)
        if any(machine["selector"] == "hand" for machine in machines):
            return note._replace(hint=f"It is in hand operation. Turn it to motor, then {again}.")
        if (lies_wrong or lever in locks.refused) and (
            holders := locks.on_switch(lever, state, now_us)
        ):
            first = self._cure(holders) or "Wait until it is free"
            return held_by(note, holders)._replace(hint=f"{first}, then {again}.")
        if not lies_wrong:
            return None  # it is on its way
        hint = f"It is free now, but a refused control is not stored: {again}."
        return note._replace(hint=hint, order={"station": station, "send": {control: True}})

    def _on_signal(self, call: Call, state: State) -> Note | None:
        locks = self._locks
        note = Note("signal", call.lever, locks.circuits.name, wanted=call.way)
        if call not in locks.controls.signal_calls:
            if not locks.controls.is_over(call):
                return None
            spent = seconds(locks.taken.get(call, locks.restarted_us))
            return note._replace(hint=self._spent(call), spent=spent)
        if any(lock.call == call and lock.cleared for lock in locks.routes.values()):
            return None
        routes = list(locks.routes_of(call))
        if not (route := min(routes, key=lambda it: len(locks.astray(it)), default=None)):
            return None
        if astray := locks.astray(route):
            moves = listed([f"{lever} {position}" for lever, position in astray])
            hint = f"The nearest route needs switch {moves}."
            return held_by(note, [Holder("no route")])._replace(hint=hint)
        if not (holders := locks.on_route(route)):
            switches = state["field"]["switches"]
            if waits := [name for name, lie in route.switches if switches[name]["position"] != lie]:
                is_moving = all(switches[name]["position"] is None for name in waits)
                hint = f"It waits for switch {listed(waits)}, and will then clear by itself."
                return None if is_moving else note._replace(hint=hint)
            holders = self._in_block(call, route, state)
        if not holders:
            return None
        hint = "The control is stored, and the signal will clear once it safely can."
        cure = self._cure(holders)
        return held_by(note, holders)._replace(hint=f"{cure}. {hint}" if cure else hint)

    def _in_block(self, call: Call, route: Route, state: State) -> list[Holder]:
        """The block's last refusal, unless it has since begun to turn round or has emptied."""
        lock, field = self._locks.controls.signal_calls[call], state["field"]
        if lock not in ("traffic", "occupied") or route.target not in self._blocks:
            return []
        sections, names = self._blocks[route.target]
        switches = [field["switches"][name] for name in names]
        fouled = any(field["tracks"][section] for section in sections) or any(
            (switch["position"], switch["door"]) != ("normal", "closed") for switch in switches
        )
        against = field["traffic"][route.target]["way"] not in (call.way, None)
        return [Holder(lock)] if fouled or against else []

    def _spent(self, call: Call) -> str:
        cause = "A train has taken it" if call in self._locks.taken else "Its plant was restarted"
        if self._frame:
            return f"{cause}. Put the lever back; it must be pulled afresh to clear again."
        station, _ = self._wires["signal", call.lever, call.way]
        start = "" if station in self._direct else f", and start {station} after each move"
        side = call.way[0].upper()
        return f"{cause}. To clear it again, turn the lever to centre and back to {side}{start}."

    def _send_again(self, station: str, wanted: str) -> str:
        if self._frame:
            return "send it again"
        if station in self._direct:
            return f"tap {wanted[0].upper()} again"
        return f"press the {station} start button again"

    def _cure(self, holders: list[Holder]) -> str | None:
        """What a person can do about these locks, if anything."""
        for lock in (holder.route for holder in holders if holder.route):
            wire = self._wires.get(("signal", *lock.call))
            if lock.route.trap and lock.entered and not self._locks.occupied(lock.held):
                return "If the train has gone, press Key release in the field"
            if wire and (lock.cleared or (lock.timing and lock.free_us == NEVER)):
                lever = self._frame.lever_of[wire[1]] if self._frame else lock.call.lever
                if not lock.cleared:
                    return f"Wind the release of lever {lever}"
                if self._frame:
                    return f"Put lever {lever} back"
                start = "" if wire[0] in self._direct else f" and start {wire[0]}"
                return f"Turn signal lever {lever} to centre{start}"
        return how_to_release(holders)
