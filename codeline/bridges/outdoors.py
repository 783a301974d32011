"""What bridges' points mean to a railway: its detectors, turnouts, contacts and signals.

All the bridges of a run share this, since a turnout may be on one and its contacts on another.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Final, NamedTuple

from codeline.bridges.entry import Binding
from protocols import events
from protocols.track.aspects import Aspect, lights
from protocols.track.plan import Position, Track
from protocols.track.readings import DetectorReading, SwitchReading
from protocols.track.repertoire import MOST_RESTRICTIVE

# Each point of a section or a switch, by bridge and binding. A point that comes in is None until it
# is heard from. One that goes out is None while its link is down, and otherwise True.
_Points = dict[tuple[str, Binding], bool | None]

_RULED_OUT: Final[dict[Position, SwitchReading]] = {
    "normal": "not_reverse",
    "reverse": "not_normal",
}


class Mast(NamedTuple):
    aspect: Aspect
    lit: bool


class Outdoors:
    def __init__(
        self,
        track: Track,
        bindings: Iterable[tuple[str, Binding]],
        tell: Callable[[dict[str, Any]], None],
    ) -> None:
        """`bindings` come each with the name of its bridge. `tell` takes the layout's news."""
        self._track, self._tell = track, tell
        self._signals = {signal.name: signal for signal in track.plan.signals}
        self._aspects: dict[str, Aspect] = {}
        self._unlit: set[str] = set()
        self._closed = False
        self._points: defaultdict[tuple[str, str], _Points] = defaultdict(dict)
        self._told: dict[tuple[str, str], str] = {}
        # Detectors first, since a signal tells only of a section that has one.
        for bridge, binding in sorted(bindings, key=lambda each: each[1].role == "signal"):
            if subject := self._subject(binding):
                self._points[subject][bridge, binding] = None

    def first_news(self) -> dict[str, Any] | None:
        """Nothing has been heard yet. This is what makes the run take these things as bound."""
        return self._news(self._points)

    def take(self, bridge: str, values: Mapping[Binding, bool | None]) -> None:
        touched = {}
        for binding, value in values.items():
            if subject := self._subject(binding):
                touched[subject] = self._points[subject]
                touched[subject][bridge, binding] = value
        if news := self._news(touched):
            self._tell(news)

    def listen(self, event: events.SignalAspect | events.Lit) -> None:
        if isinstance(event, events.SignalAspect):
            self._aspects[event.signal] = event.aspect
        else:
            (self._unlit.discard if event.lit else self._unlit.add)(event.signal)

    def close(self) -> None:
        """The run is over, so nothing guards the track any more."""
        self._closed = True

    def mast(self, name: str) -> Mast:
        at_stop = MOST_RESTRICTIVE[self._signals[name].kind]
        aspect = self._aspects.get(name, at_stop)
        if self._closed or aspect == "dark":
            return Mast(at_stop, lit=self._closed)
        return Mast(aspect, name not in self._unlit)

    def lamp(self, binding: Binding) -> bool:
        aspect, lit = self.mast(binding.function)
        return lit and binding.is_lit_by(lights(aspect, self._signals[binding.function].arms))

    def proved(self, switch: str) -> Position | None:
        """How the switch's contacts say that it lies."""
        points = self._points["switches", switch]
        reading = _read_switch({key: on for key, on in points.items() if not key[1].outward})
        return reading if reading == "normal" or reading == "reverse" else None

    def _subject(self, binding: Binding) -> tuple[str, str] | None:
        """The section or the switch that a point tells of."""
        if not binding.signal:
            return "sections" if binding.section else "switches", binding.function
        # A signal that cannot be reached may be stuck at clear, so a train may come past it.
        signal = self._signals[binding.signal]
        beyond = self._track.onward(signal.at, signal.facing) if signal.can_stop else []
        subjects = (("sections", piece.section or "") for piece in beyond)
        return next((subject for subject in subjects if subject in self._points), None)

    def _news(self, subjects: Mapping[tuple[str, str], _Points]) -> dict[str, Any] | None:
        news: defaultdict[str, dict[str, str]] = defaultdict(dict)
        for (kind, name), points in subjects.items():
            reading = _read_section(points) if kind == "sections" else _read_switch(points)
            if self._told.get((kind, name)) != reading:
                self._told[kind, name] = news[kind][name] = reading
        return {"layout": dict(news)} if news else None


def _read_section(points: _Points) -> DetectorReading:
    if any(on for (_, binding), on in points.items() if binding.section):
        return "occupied"
    return "unheard" if None in points.values() else "clear"


def _read_switch(points: _Points) -> SwitchReading:
    if any(linked is None for (_, binding), linked in points.items() if binding.outward):
        return "dead"
    possible: set[Position] = {"normal", "reverse"}
    proved = False
    for (_, binding), on in points.items():
        if binding.outward:
            continue
        if on is None:
            return "open"
        when_on: Position = "normal" if binding.detects == "normal" else "reverse"
        possible = possible & {when_on} if on else possible - {when_on}
        proved |= on or binding.detects == "both"
    if len(possible) != 1:
        return "unproved" if possible else "open"
    (position,) = possible
    return position if proved else _RULED_OUT[position]
