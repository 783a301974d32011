"""The terminal board between a bridge and a run.

A bridge deals only in bindings and the states of their points. What those mean is settled behind
here, alike for every kind: by `stations` for stations, by `outdoors` for a railway, and by `plants`
for the plants behind real field units.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Final

import trio

from codeline.bridges.entry import Binding, BridgeEntry
from codeline.bridges.outdoors import Mast, Outdoors
from codeline.bridges.plants import Plants
from codeline.bridges.stations import Function, Reading, Stations
from codeline.records import Record
from protocols import events

Message = dict[str, Any]

_NOT_TRIED: Final = "it has not answered yet"
_ON_AND_OFF: Final = {"section": ("occupied", "clear"), "switch": ("reverse", "normal")}


class Terminals:
    def __init__(
        self,
        name: str,
        entry: BridgeEntry,
        stations: Stations,
        outdoors: Outdoors | None,
        tell: Callable[[Message], None],
        clock: Callable[[], float],
        plants: Plants | None = None,
    ) -> None:
        """`tell` takes the news of a link, and `clock` gives the run's time in seconds."""
        self.name, self._entry, self._tell, self._clock = name, entry, tell, clock
        self._stations, self._outdoors, self._plants = stations, outdoors, plants
        self._going_out: defaultdict[Function, list[Binding]] = defaultdict(list)
        for binding in (binding for binding in entry.bindings if binding.outward):
            for function in binding.functions:
                self._going_out[binding.role, binding.owner, function].append(binding)
        self._readings: dict[Binding, bool | None] = {}
        self._thrown: dict[Binding, bool] = {}  # turnouts, since their link last came up
        self._bits: dict[Binding, bool] = {}
        self._changed: dict[Binding, None] = {}
        self._change = trio.Event()
        self._unsent: set[Binding] = set()  # what has changed, and the bridge has not yet asked for
        self._times_s: dict[Binding, float] = {}  # when each was last heard, or a change sent
        self._units = list(dict.fromkeys(binding.unit for binding in entry.bindings))
        self._down: dict[int | None, str] = {}  # why, for each link that is
        self._misfits_told: defaultdict[int | None, set[str]] = defaultdict(set)
        self._dropped: Counter[str] = Counter()

    # What a bridge is given.

    def shown(self, binding: Binding) -> bool | None:
        """What to put on a point that goes out. None is neither state: leave a turnout alone."""
        self._note_sent(binding)
        value = self._value(binding)
        return None if value is None else value != binding.invert

    def mast(self, binding: Binding) -> Mast:
        assert self._outdoors
        self._note_sent(binding)
        return self._outdoors.mast(binding.function)

    def bit(self, binding: Binding) -> bool:
        """The same for a point with no third state, which stays as it was.

        At first that is off; or for a turnout, whatever leaves it as its contacts say that it lies.
        """
        if (shown := self.shown(binding)) is not None:
            self._bits[binding] = shown
        elif binding not in self._bits and binding.switch and self._outdoors:
            found_reversed = self._outdoors.proved(binding.switch) == "reverse"
            self._bits[binding] = found_reversed != binding.invert
        return self._bits.get(binding, False)

    def changes(self) -> list[Binding]:
        """The outward bindings that have moved since this was last asked."""
        changed, self._changed = self._changed, {}
        return list(changed)

    async def wait_for_change(self) -> None:
        """Wait until `changes` has something to return."""
        while not self._changed:
            self._change = trio.Event()
            await self._change.wait()
        await trio.lowlevel.checkpoint()

    # What it can do.

    def take(self, states: Mapping[Binding, bool | None], commanded: bool = False) -> None:
        """Points that come in, all at one instant. None is a point in no known state.

        Only a change counts, and a lever or button that is first heard from starts no code: it
        has not been moved, but found so. If they are `commanded`, each counts regardless.
        """
        readings, now_s = [], self._clock()
        for binding, state in states.items():
            self._times_s[binding] = now_s
            value = None if state is None else state != binding.invert
            known = binding in self._readings
            if commanded or not known or self._readings[binding] != value:
                self._readings[binding] = value
                readings.append(Reading(binding, value, worked=known or commanded))
        self._stations.take((each for each in readings if each.binding.station), commanded)
        self._tell_railway({binding: value for binding, value, _ in readings})

    def up(self, unit: int | None = None) -> None:
        """Report a link as up. Its inputs stay restrictive until each is heard from."""
        if self._down.pop(unit, None) is not None:
            self._misfits_told.pop(unit, None)
            self._tell({"bridge": self._link_name(unit), "up": True})
            self._tell_railway({binding: True for binding in self._on(unit) if binding.outward})

    def down(self, why: str, unit: int | None = None) -> None:
        """Report a link as down, as often as you like. `why` is journaled: give it no secret."""
        was_up, told = unit not in self._down, self._down.get(unit)
        self._down[unit] = why
        if was_up or told == _NOT_TRIED:
            self._tell({"bridge": self._link_name(unit), "up": False, "reason": why})
        if was_up or any(binding.unit == unit for binding in self._readings):
            self._restrict(unit)

    def misfit(self, why: str, unit: int | None = None) -> None:
        """Down, because the other end is there but does not suit our settings.

        Only the user can mend that, so it is journaled even if the link was down already.
        """
        if why not in self._misfits_told[unit]:
            self._misfits_told[unit].add(why)
            if self._down.get(unit, _NOT_TRIED) != _NOT_TRIED:
                self._tell({"bridge": self._link_name(unit), "up": False, "reason": why})
        self.down(why, unit)

    def all_down(self, why: str) -> None:
        for unit in self._units:
            self.down(why, unit)

    def drop(self, what: str, count: int = 1) -> None:
        """Count what was thrown away, under a few fixed words such as "cut off"."""
        if count:
            self._dropped[what] += count

    # The run's side.

    def start(self) -> None:
        """Nothing has been heard yet, so every link is dead."""
        for unit in self._units:
            self._down[unit] = _NOT_TRIED
            self._restrict(unit)

    def recall(self, event: events.Event) -> None:
        """Something that came about before the run was resumed, and still stands."""
        if isinstance(event, events.Input):
            self._stations.recall(event)
        self.listen(event)

    def listen(self, record: Record) -> None:
        match record:
            case events.Input() if self._plants and (function := self._plants.listen(record)):
                self._mark(self._going_out.get(function, ()))
            case events.FunctionEvent() if function := self._stations.listen(record):
                self._mark(self._going_out.get(function, ()))
            case events.SignalAspect(signal) | events.Lit(signal) if self._outdoors:
                self._outdoors.listen(record)
                self._mark(self._going_out.get(("signal", "", signal), ()))
            case events.Throw(switch, position):
                turnouts = self._going_out.get(("switch", "", switch), ())
                linked = [turnout for turnout in turnouts if turnout.unit not in self._down]
                self._thrown |= dict.fromkeys(linked, position == "reverse")
                self._mark(linked)

    async def send_signals(self) -> None:
        """Have every signal sent afresh. Waits until those whose links are up have been."""
        signals = [binding for binding in self._entry.bindings if binding.signal]
        self._mark(signals)
        while any(each in self._unsent and each.unit not in self._down for each in signals):
            await trio.sleep(0.01)

    def links(self) -> dict[str, Message]:
        return {
            self._link_name(unit): {
                "node": self._link_name(unit),
                "port": self._entry.where,
                "up": unit not in self._down,
                "reason": self._down.get(unit),
                "overruns": 0,
                "dropped": dict(self._dropped),
            }
            for unit in self._units
        }

    def points(self) -> list[Message]:
        return [
            {
                "bridge": self.name,
                "link": self._link_name(binding.unit),
                "point": self._entry.whole_point(binding),
                "direction": "out" if binding.outward else "in",
                "bound": binding.bound_to,
                "state": self._state(binding),
                "up": binding.unit not in self._down,
                "t": self._times_s.get(binding),
            }
            for binding in self._entry.bindings
        ]

    def _state(self, binding: Binding) -> str | None:
        if binding.is_mast and self._outdoors:
            aspect, lit = self._outdoors.mast(binding.function)
            return aspect.replace("_", " ") + ("" if lit else ", unlit")
        value = self._value(binding) if binding.outward else self._readings.get(binding)
        one_contact = binding.detects in ("normal", "reverse")
        on, off = _ON_AND_OFF.get("" if one_contact else binding.role, ("on", "off"))
        return None if value is None else on if value else off

    def _value(self, binding: Binding) -> bool | None:
        if binding.signal and self._outdoors:
            return self._outdoors.lamp(binding)
        if binding.plant and self._plants:
            return self._plants.shown(binding)
        return self._thrown.get(binding) if binding.switch else self._stations.shown(binding)

    def _mark(self, bindings: Iterable[Binding]) -> None:
        for binding in bindings:
            self._changed[binding] = None
            self._unsent.add(binding)
            self._change.set()

    def _note_sent(self, binding: Binding) -> None:
        first = binding not in self._times_s and not binding.switch
        if first or binding in self._unsent:
            self._unsent.discard(binding)
            self._times_s[binding] = self._clock()

    def _on(self, unit: int | None) -> list[Binding]:
        return [binding for binding in self._entry.bindings if binding.unit == unit]

    def _link_name(self, unit: int | None) -> str:
        return self.name if len(self._units) == 1 else f"{self.name} {unit}"

    def _restrict(self, unit: int | None) -> None:
        for binding in self._on(unit):
            self._readings.pop(binding, None)
            self._thrown.pop(binding, None)  # by the time that it could be sent, it would be stale
        self._stations.restrict(unit)
        self._tell_railway(dict.fromkeys(self._on(unit)))

    def _tell_railway(self, values: Mapping[Binding, bool | None]) -> None:
        if self._outdoors:
            own = {binding: value for binding, value in values.items() if binding.outdoors}
            self._outdoors.take(self.name, own)
        if self._plants:
            relays = (binding for binding in values if binding.plant and binding.control)
            self._plants.take({binding: values[binding] for binding in relays})
