"""A plant's control relays, and the calls that they make on its switches and signals."""

from collections.abc import Sequence
from typing import NamedTuple

from mypy_extensions import mypyc_attr

from protocols.track.circuits import PlantCircuits
from protocols.track.plan import OPPOSITE, WAYS, Position, Signal, Way


class Call(NamedTuple):
    """A signal lever, and the way that it is turned."""

    lever: str
    way: Way


def call_for(signal: Signal) -> Call:
    return Call(signal.lever, signal.facing)


@mypyc_attr(serializable=True)
class Controls:
    def __init__(self, circuits: PlantCircuits) -> None:
        # Each stands until a train takes the signal, and has the refusal last reported for it.
        self.signal_calls: dict[Call, str | None] = {}
        self._switch_calls: dict[str, None] = {}
        self._functions = {function.name: function for function in circuits.controls}
        self._up: set[tuple[str, str, str]] = set()
        self._call_on_levers = [home.signal.lever for home in circuits.homes if home.signal.call_on]

    def is_over(self, call: Call) -> bool:
        """Whether a signal lever is turned this way, and this way only."""
        lever, way = call
        other = "signal", lever, OPPOSITE[way]
        return ("signal", lever, way) in self._up and other not in self._up

    @property
    def calling_on(self) -> bool:
        """Whether the plant's one call-on button is pushed."""
        return ("call_on", "", "") in self._up

    def calls_on(self, signal: Signal) -> bool:
        """Whether the signal's own call-on button or lever is worked."""
        own = (("call_on", signal.lever, way) in self._up for way in ("", signal.facing))
        return signal.call_on_by is not None and any(own)

    def is_wound(self, lever: str) -> bool:
        return ("release", lever, "") in self._up

    def position(self, lever: str) -> Position | None:
        """None with neither relay up, or with both, as a wrong code can leave them."""
        normal, reverse = (("switch", lever, lie) in self._up for lie in ("normal", "reverse"))
        return None if normal == reverse else "normal" if normal else "reverse"

    def take(self, name: str, up: bool) -> None:
        function = self._functions[name]
        (self._up.add if up else self._up.discard)((function.means, function.of, function.value))
        if function.means == "switch":
            self._switch_calls[function.of] = None
        elif function.means == "signal" or (function.means == "call_on" and function.value):
            self._take_signal_lever(function.of)
        elif function.means == "call_on" and up:
            for lever in [function.of] if function.of else self._call_on_levers:
                self._take_signal_lever(lever)

    def take_code(self, carried: Sequence[str] | None) -> None:
        """A whole code asks again for each switch that it carries. Direct wire asks for all."""
        functions = (it for it in self._functions.values() if carried is None or it.name in carried)
        levers = (function.of for function in functions if function.means == "switch")
        self._switch_calls.update(dict.fromkeys(levers))

    def ask(self, call: Call, asked: bool) -> None:
        if asked:
            self.signal_calls.setdefault(call, None)
        else:
            self.signal_calls.pop(call, None)

    def spend_switch_calls(self) -> list[tuple[str, Position]]:
        """Take the calls, to be tried once. A stored one would act when the track next cleared."""
        levers, self._switch_calls = self._switch_calls, {}
        return [(lever, position) for lever in levers if (position := self.position(lever))]

    def _take_signal_lever(self, lever: str) -> None:
        for way in WAYS:
            call = Call(lever, way)
            self.ask(call, self.is_over(call) or ("call_on", lever, way) in self._up)
