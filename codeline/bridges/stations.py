"""What a bridge's points mean to stations: `opposite`, start buttons and dead links."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Final, NamedTuple

from codeline.bridges.entry import Binding
from codeline.bridges.restrictive import is_switch, restrictive
from protocols import events

_ROLES: Final = {events.Control: "control", events.Indication: "lamp", events.Lever: "lever"}

Function = tuple[str, str, str]  # a role, a station and a name


class StationWiring(NamedTuple):
    """What a bridge needs to know of a station."""

    line: str | None
    plant: str | None
    controls: tuple[str | None, ...]


class Reading(NamedTuple):
    binding: Binding
    value: bool | None
    worked: bool  # someone has moved it, where a lever that is first heard from was only found so


class Stations:
    def __init__(
        self,
        bindings: Sequence[Binding],
        wirings: Mapping[str, StationWiring],
        order: Callable[[dict[str, Any]], None],
    ) -> None:
        """`order` takes an order as a file would write it."""
        self._bindings, self._stations, self._order = bindings, wirings, order
        self._with_start_button = {each.station for each in bindings if each.button == "start"}
        self._true: set[Function] = set()
        self._levers = defaultdict[str, dict[str, bool]](dict)  # as the next start will send them

    def listen(self, event: events.FunctionEvent) -> Function | None:
        """Gives the function that has moved."""
        if not (role := _ROLES.get(type(event))):
            return None
        self._note(role, event.station, {event.name: event.value})
        return role, event.station, event.name

    def recall(self, event: events.Input) -> None:
        """An input that was set before the run was resumed, which a dead link must restrict."""
        self._note("input", event.station, {event.name: event.value})

    def shown(self, binding: Binding) -> bool | None:
        """None if it and its opposite are alike."""
        this, *other = (
            (binding.role, binding.station, name) in self._true for name in binding.functions
        )
        return None if other == [this] else this

    def take(self, readings: Iterable[Reading], commanded: bool) -> None:
        inputs: defaultdict[str, dict[str, bool]] = defaultdict(dict)
        codes: defaultdict[str, dict[str, bool]] = defaultdict(dict)
        pressed = []
        for binding, value, worked in readings:
            station = binding.owner
            if binding.input:
                inputs[station] |= self._values(binding, value)
            elif binding.lever:
                levers = self._set_lever(binding, value)
                if worked and levers and station not in self._with_start_button:
                    codes[station] |= levers
            elif worked and value:
                pressed.append(binding)
        for station, values in inputs.items():
            self._set(station, values, regardless=commanded)
        for station, values in codes.items():
            self._send(station, values)
        for binding in pressed:
            if binding.button == "start":
                self._send(binding.owner, self._levers[binding.owner])
            else:
                self._order({"cancel": self._stations[binding.owner].line})

    def restrict(self, unit: int | None) -> None:
        """The link to this node is dead."""
        inputs: defaultdict[str, dict[str, bool]] = defaultdict(dict)
        codes: defaultdict[str, dict[str, bool]] = defaultdict(dict)
        for binding in (binding for binding in self._bindings if binding.unit == unit):
            if binding.input:
                inputs[binding.owner] |= self._values(binding, None)
            elif binding.lever:
                codes[binding.owner] |= self._set_lever(binding, None)
        for station, values in inputs.items():
            self._set(station, values)
        for station, values in codes.items():
            if self._differ("lever", station, values):
                self._send(station, self._no_switch(station) | values)

    def _values(self, binding: Binding, value: bool | None) -> dict[str, bool]:
        if value is None:
            return restrictive(binding, self._stations[binding.owner].controls)
        return dict(zip(binding.functions, (value, not value), strict=False))

    def _set_lever(self, binding: Binding, value: bool | None) -> dict[str, bool]:
        levers, values = self._levers[binding.owner], self._values(binding, value)
        for function in binding.functions:
            levers.pop(function, None)
        levers |= values
        return values

    def _no_switch(self, station: str) -> dict[str, bool]:
        """Levers that call no switch. Any code makes a plant retry a switch that it refused."""
        wiring = self._stations[station]
        held = {
            function
            for binding in self._bindings
            if binding.station == station and binding.lever and binding.dead == "hold"
            for function in binding.functions
        }
        names = [name for name in wiring.controls if name and wiring.plant and name not in held]
        return {name: False for name in names if is_switch(name, wiring.controls)}

    def _differ(self, role: str, station: str, values: Mapping[str, bool]) -> bool:
        return any(((role, station, name) in self._true) != value for name, value in values.items())

    def _set(self, station: str, values: Mapping[str, bool], regardless: bool = False) -> None:
        if self._differ("input", station, values) or (values and regardless):
            self._note("input", station, values)
            self._order({"station": station, "set": dict(values)})

    def _send(self, station: str, levers: Mapping[str, bool]) -> None:
        self._note("lever", station, levers)  # at once: the link may fail before the run acts
        self._order({"station": station, "send": dict(levers)})

    def _note(self, role: str, station: str, values: Mapping[str, bool]) -> None:
        for name, value in values.items():
            (self._true.add if value else self._true.discard)((role, station, name))
