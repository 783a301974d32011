"""Checks a file's railway, and all that names a part of it."""

from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from codeline.errors import Problem, suggest
from compose.loading import limits
from compose.loading.frames import approach_lamps, inspect_frames, inspect_wiring
from compose.loading.inspection import inspect_joins, inspect_routes, inspect_track
from compose.loading.layouts import fit_to_scale
from compose.loading.references import check_name
from compose.loading.tree import Items, Text, items, place_of, table
from compose.loading.validate import placed, validate
from compose.model.flaw import Flaw
from compose.model.railway.entries import RailwayEntry
from compose.model.railway.plan import draw_plan
from protocols.track.circuits import Circuits, PlantCircuits
from protocols.track.locking import Lever
from protocols.track.plan import Track
from protocols.track.routes import MOST_ROUTES, MOST_STEPS, Layout, TooManyRoutes, sections_of

_NAMED = ("switch", "signal", "section", "relay", "button")
_MOST_FLAWS = 50  # more would not be read, and each looks for a name that was meant


class ValidRailway(NamedTuple):
    entry: RailwayEntry
    circuits: Circuits


def read_railway(document: dict[str, Any], problems: list[Problem]) -> ValidRailway | None:
    """None if there is no railway, or with `problems` added to."""
    tree = document.get("railway")
    if len(pieces := items(table(tree).get("track"))) > limits.PIECES:
        cause = f"{len(pieces):,} pieces of track are past the limit of {limits.PIECES:,}"
        problems.append(Problem(place_of(pieces[limits.PIECES]), cause, "Split the railway."))
        return None
    fit_to_scale(table(tree))
    if tree is None or not (entry := validate(RailwayEntry, tree, problems)):
        return None
    if unjoinable := list(islice(inspect_joins(entry), _MOST_FLAWS)):
        problems += placed(unjoinable, tree)
        return None
    track = Track(draw_plan(entry))
    flaws, layout = list(islice(inspect_track(entry, track), _MOST_FLAWS)), None
    if not flaws:
        try:
            layout = Layout(track)
            flaws += islice(inspect_routes(layout), _MOST_FLAWS)
        except TooManyRoutes as error:
            cause = f"the routes are past the limit of {MOST_ROUTES:,}, or {MOST_STEPS:,} pieces"
            cure = "Put more signals among the switches."
            flaws.append(Flaw(("signals", error.args[0]), cause, cure))
    circuits = None if flaws or not layout else Circuits(layout)
    if circuits:
        flaws += islice(inspect_frames(entry, circuits), _MOST_FLAWS)
    problems += placed(flaws, tree)
    return ValidRailway(entry, circuits) if circuits and not flaws else None


class RailwayChecks:
    """Without a `railway`, the file has none or its flaws have been reported."""

    def __init__(self, document: dict[str, Any], railway: ValidRailway | None) -> None:
        self._document, self._valid = document, railway
        self._circuits = railway.circuits if railway else None
        self.track = railway.circuits.layout.track if railway else None
        self._railway = table(document.get("railway"))
        self._frames = railway.entry.frames if railway else {}
        self._lines = [table(line) for line in table(document.get("lines")).values()]
        self._direct = table(document.get("direct"))
        self._stations = {
            name: table(entry)
            for stations in (*(table(it.get("stations")) for it in self._lines), self._direct)
            for name, entry in stations.items()
        }

    def bind_stations(self) -> Iterator[Problem]:
        """A station of a plant that lists no functions is given the usual ones."""
        workers: dict[tuple[str, str], str] = {}
        for name, station in self._stations.items():
            if not isinstance(plant := station.get("plant"), str):
                continue
            if not self._circuits or plant not in self._circuits.plants:
                yield from self._look_up("plant", plant)
                continue
            roomy = name in self._direct or str(station.get("spread")).lower() == "true"
            circuits = self._circuits.plants[plant]
            framed = any(frame.plant == plant for frame in self._frames.values())
            yield from _bind(
                station, circuits, approach_lamps(circuits) if framed and roomy else ()
            )
            for function in _texts(station.get("controls")):
                if (first := workers.setdefault((plant, function), name)) != name:
                    cause = f"'{function}' is worked by station '{first}' too"
                    yield Problem(place_of(function), cause, "List each station's own functions.")
        for name, frame in self._frames.items():
            levers, stations = self.levers[name].values(), self._stations.values()
            yield from placed(inspect_wiring(name, frame.plant, levers, stations), self._railway)
        for name in self._direct:
            if any(name in table(line.get("stations")) for line in self._lines):
                yield Problem(place_of(name), f"duplicate station '{name}'", "Rename one of them.")
        if not self._lines and not self._railway:
            place = place_of(self._document.get("lines"), self._document)
            yield Problem(place, "'lines' is missing", "Add it: the code lines, by name.")

    def check_timetable(self) -> Iterator[Problem]:
        if self._valid:
            entry, circuits = self._valid
            for name, trip in entry.timetable.items():
                flaws = trip.flaws(name, circuits.layout.track, self.names["kind"])
                yield from placed(flaws, self._railway["timetable"][name])

    def check_fault(self, fault: dict[str, Any]) -> Iterator[Problem]:
        for noun in _NAMED:
            yield from self._look_up(noun, fault.get(noun))
        if isinstance(station := fault.get("station"), str) and station in self._direct:
            cause = f"'{station}' is worked by direct wire, and has no code unit"
            yield Problem(place_of(station), cause, "Put the fault on a station of a line.")

    @cached_property
    def levers(self) -> dict[str, dict[str, Lever]]:
        """By frame and name."""
        return {
            name: {lever.name: lever for lever in frame.levers(self._circuits)}
            for name, frame in self._frames.items()
            if self._circuits
        }

    @cached_property
    def names(self) -> dict[str, Collection[str]]:
        if not self._valid:
            return {}
        entry, track = self._valid.entry, self._valid.circuits.layout.track
        return {
            "joint": dict.fromkeys(track.names),
            "section": dict.fromkeys(sections_of(track.plan.pieces)),
            "plant": self._valid.circuits.plants,
            "switch": entry.switches,
            "signal": entry.signals,
            "relay": entry.relays,
            "button": entry.buttons,
            "kind": entry.all_kinds(),
        }

    def _look_up(self, noun: str, name: object) -> Iterator[Problem]:
        # A railway that could not be read has been reported, and nothing is known of its names.
        if self._valid or not self._railway:
            yield from check_name(noun, name, self.names.get(noun, ()))


def _bind(
    station: dict[str, Any], plant: PlantCircuits, extra: Collection[str]
) -> Iterator[Problem]:
    sides = {"controls": plant.controls, "indications": plant.indications}
    if all(station.get(key) is None for key in sides):
        place = place_of(station["plant"])
        for key, functions in sides.items():
            usual = (Text(it.name, place) for it in functions if it.usual or it.name in extra)
            station[Text(key, place)] = Items(usual, place)
    for key, functions in sides.items():
        known = [function.name for function in functions]
        for function in _texts(station.get(key)):
            if function not in known:
                cause = f"'{function}' is bound to nothing in plant '{plant.name}'"
                yield Problem(place_of(function), cause, suggest(function, known))


def _texts(part: object) -> list[str]:
    return [it for it in items(part) if isinstance(it, str)]
