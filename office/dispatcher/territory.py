"""The railway as a dispatcher sees it: stretches, and the moves between them that levers give."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from graphlib import TopologicalSorter
from itertools import count, takewhile
from typing import Final

from protocols.messages import Wiring
from protocols.track.aspects import RESTRICTED_MPH
from protocols.track.circuits import Circuits, Function, PlantCircuits
from protocols.track.plan import OPPOSITE, Piece, Plan, Signal, Track, Way
from protocols.track.routes import Layout, Route, sections_of
from protocols.track.trains import Schedule

Lamp = tuple[str, str]  # a station, and a function's name
Lever = tuple[str, str]

SPARE_FEET: Final = 100.0  # by which a place must be longer than a train that waits in it


@dataclass(frozen=True, eq=False)
class Place:
    """A stretch: a block, a siding, or the main track beside one."""

    name: str
    number: int  # of all the places and moves, which are counted together
    feet: float
    mph: float
    dark: bool
    one_way: bool


@dataclass(frozen=True, eq=False)
class Move:
    """A route, with the levers that give it and the lamps that tell of it."""

    number: int
    route: Route
    pieces: tuple[Piece, ...]  # within its plant
    way: Way
    origin: Place
    target: Place
    joins: int  # of an oval, between the left ends of those two
    switch_levers: dict[Lever, bool]
    signal_levers: dict[Lever, bool]
    signal_lever: Lever  # the one of those that is turned
    releases: tuple[Lever, ...]  # the clockwork of the routes that could hold it
    switch_lamps: dict[Lamp, bool]
    signal_lamp: Lamp
    track_lamps: tuple[Lamp, ...]
    origin_lamp: Lamp | None
    target_lamp: Lamp | None

    @property
    def lamps(self) -> list[Lamp]:
        blocks = (lamp for lamp in (self.origin_lamp, self.target_lamp) if lamp)
        return [*self.switch_lamps, self.signal_lamp, *self.track_lamps, *blocks]

    def conflicts(self, other: "Move") -> bool:
        one_lever = self.signal_levers.keys() == other.signal_levers.keys()
        return one_lever or self.route.conflicts(other.route)


def seconds(feet: float, *mph: float) -> float:
    return feet / min(mph) * 3600 / 5280


class Territory:
    def __init__(self, plan: Plan, wirings: Iterable[Wiring]) -> None:
        self.layout = layout = Layout(Track(plan))
        self.compression = plan.compression
        self.spare_feet = SPARE_FEET * plan.compression
        self.joins = len(plan.joins)
        self._stations = {
            (wiring.plant, name): wiring.station
            for wiring in wirings
            for name in (*wiring.controls, *wiring.indications)
        }
        self._places: dict[str, Place] = {}
        self._numbers = count()
        plants = Circuits(layout).plants.values()
        self._plants_at: defaultdict[str, list[PlantCircuits]] = defaultdict(list)
        for plant in plants:
            for block in plant.blocks:
                self._plants_at[block].append(plant)
        self.moves = [
            move
            for plant in plants
            for home in plant.homes
            for route in home.routes
            if (move := self._move(plant, home.signal, route))
        ]
        self.leaving: defaultdict[tuple[Place, Way], list[Move]] = defaultdict(list)
        for move in self.moves:
            self.leaving[move.origin, move.way].append(move)
        self.places = list(self._places.values())
        self.lamps_of = {place: self._lamps_of(place.name) for place in self.places}
        # Where no train can be without lighting a lamp. A coded block needs one for each half.
        self.told_whole = {
            place
            for place, lamps in self.lamps_of.items()
            if not place.dark and len(lamps) > (plan.coded and self._sections_in(place) > 1)
        }
        # The other tracks that a train could have taken, on which one behind it could get by.
        self.beside = {
            (move.target, move.way): [other.target for other in choice if other is not move]
            for choice in self.leaving.values()
            if len(choice) > 1
            for move in choice
        }
        # Where it is in the clear of trains both ways.
        forced = {move.target for move in self.moves if (move.target, move.way) not in self.beside}
        self.refuges = {place for place, _ in self.beside} - forced
        # Where a train can wait, and another get by.
        self.waiting_places = {place for place, _ in self.beside}
        self.waiting_places.update(place for place in self.places if place.one_way)
        straight = {move.target for move in self.moves if not move.route.diverging}
        self.sidings = {place for place in self.places if place.dark} | (self.refuges - straight)
        self._left_end = self._measure()
        self._leading_to: defaultdict[tuple[Place, Way], list[set[Place]]] = defaultdict(list)

    def entrance(self, place: Place, way: Way) -> float:
        """How far along a place begins, in feet that grow as a train goes this way."""
        return self._left_end[place] if way == "right" else -self._left_end[place] - place.feet

    def place_at(self, joint: str, way: Way, starting: bool) -> Place | None:
        """Where a train that is going this way stands when its head is at a joint."""
        track = self.layout.track
        onward = track.onward(joint, way) if starting else []
        pieces = track.onward(joint, OPPOSITE[way]) or onward
        for name, stretch in self.layout.stretches.items():
            if pieces and pieces[0] in stretch.pieces:
                return self._places.get(name)
        return self._places.get(f"at {joint}")

    def end_of(self, place: Place, way: Way) -> str:
        return self.layout.stretches[place.name].end(way)

    def is_open_end(self, joint: str) -> bool:
        track = self.layout.track
        return len(track.around(joint)) == 1 and joint not in track.plan.buffers

    def leading_to(self, goal: Place, way: Way, joins: int) -> set[Place]:
        """The places from which moves lead to a goal, past just so many joins."""
        known = self._leading_to[goal, way]
        while (passed := len(known)) <= joins:
            known.append(set() if passed else {goal})
            for place in list(self._left_end)[:: -1 if way == "right" else 1]:
                moves = (move for move in self.leaving[place, way] if move.joins <= passed)
                if any(move.target in known[passed - move.joins] for move in moves):
                    known[passed].add(place)
        return known[joins] if joins >= 0 else set()

    def joins_between(self, place: Place, goal: Place, schedule: Schedule) -> int:
        """Those of the moves on a trip. They count from each place's left end, not from a joint."""
        way, joins = schedule.way, self.layout.track.joins

        def left_of_head(place: Place, joint: str) -> int:
            pieces = self.layout.stretches[place.name].pieces
            passed = takewhile(lambda piece: piece.left != joint, pieces)
            return sum(it.right in joins and (it.right, way) != (joint, "right") for it in passed)

        gained = left_of_head(place, schedule.origin) - left_of_head(goal, schedule.destination)
        return schedule.joins + (gained if way == "right" else -gained)

    def stations_around(self, move: Move) -> list[str]:
        """Those of its plant and of the next each way. Its own is last."""
        behind = self.leaving[move.origin, OPPOSITE[move.way]]
        beside = behind + self.leaving[move.target, move.way]
        lamps = [other.signal_lamp for other in beside] + move.lamps
        lamps += [*self.lamps_of[move.origin], *self.lamps_of[move.target]]
        own = move.signal_lever[0]
        return [*dict.fromkeys(station for station, _ in lamps if station != own), own]

    def _measure(self) -> dict[Place, float]:
        """Feet from the left of the plan, with each place after all that lead to it.

        An oval is measured as if it were cut at its join.
        """
        before: dict[Place, dict[Place, float]] = {place: {} for place in self._places.values()}
        for move in (move for move in self.moves if not move.joins):
            left, right = (move.origin, move.target)[:: 1 if move.way == "right" else -1]
            before[right][left] = left.feet + move.route.feet
        found: dict[Place, float] = {}
        for place in TopologicalSorter(before).static_order():
            found[place] = max((found[it] + feet for it, feet in before[place].items()), default=0)
        return found

    def _place(self, name: str) -> Place:
        if name not in self._places:
            pieces = self.layout.stretches[name].pieces
            dark = any(piece.section is None for piece in pieces)
            feet = sum(piece.feet for piece in pieces)
            slow = sum(it.feet / min(it.mph, RESTRICTED_MPH if dark else 100) for it in pieces)
            one_way = any(piece.one_way for piece in pieces)
            mph = feet / slow if slow else 100
            self._places[name] = Place(name, next(self._numbers), feet, mph, dark, one_way)
        return self._places[name]

    def _wired(self, plant: str, functions: Iterable[Function], *about: str) -> dict[str, Lever]:
        """The levers or lamps that the office has for one thing, by position or way."""
        return {
            function.value: (self._stations[plant, function.name], function.name)
            for function in functions
            if (function.means, function.of) == about and (plant, function.name) in self._stations
        }

    def _sections_in(self, place: Place) -> int:
        return len(sections_of(self.layout.stretches[place.name].pieces))

    def _lamps_of(self, stretch: str) -> list[Lamp]:
        plants = self._plants_at[stretch]
        wired = (self._wired(plant.name, plant.indications, "block", stretch) for plant in plants)
        return [lamp for lamps in wired for lamp in lamps.values()]

    def _block_lamp(self, plant: PlantCircuits, stretch: str) -> Lamp | None:
        """The plant's own if it has one, since that tells of the nearer half of a coded block."""
        own = self._wired(plant.name, plant.indications, "block", stretch).values()
        return next(iter([*own, *self._lamps_of(stretch)]), None)

    def _joins_of(self, way: Way, route: Route, pieces: tuple[Piece, ...]) -> int:
        left = self.layout.stretches[route.origin if way == "right" else route.target]
        joins = self.layout.track.joins
        return sum(piece.right in joins for piece in (*left.pieces, *pieces)) if joins else 0

    def _move(self, plant: PlantCircuits, signal: Signal, route: Route) -> Move | None:
        """None if the office lacks a lever or a lamp that it would need."""
        levers_for = partial(self._wired, plant.name, plant.controls)
        lamps_for = partial(self._wired, plant.name, plant.indications)
        switch_levers, switch_lamps = dict[Lever, bool](), dict[Lamp, bool]()
        for lever, position in route.levers:
            levers, lamps = levers_for("switch", lever), lamps_for("switch", lever)
            if position not in levers or position not in lamps:
                return None
            switch_levers |= {lever: value == position for value, lever in levers.items()}
            switch_lamps |= {lamp: value == position for value, lamp in lamps.items()}
        levers, lamps = levers_for("signal", signal.lever), lamps_for("signal", signal.lever)
        tracks = [lamp for name in route.sections for lamp in lamps_for("track", name).values()]
        if signal.facing not in levers or signal.facing not in lamps or not tracks:
            return None
        releases = (
            lever
            for home in plant.homes
            if home.signal.clockwork and any(route.conflicts(other) for other in home.routes)
            for lever in levers_for("release", home.signal.lever).values()
        )
        layout = self.layout
        pieces = layout.held(layout.paths[signal.name][layout.routes[signal.name].index(route)])
        return Move(
            number=next(self._numbers),
            route=route,
            pieces=pieces,
            way=signal.facing,
            origin=self._place(route.origin),
            target=self._place(route.target),
            joins=self._joins_of(signal.facing, route, pieces),
            switch_levers=switch_levers,
            signal_levers={lever: value == signal.facing for value, lever in levers.items()},
            signal_lever=levers[signal.facing],
            releases=tuple(dict.fromkeys(releases)),
            switch_lamps=switch_lamps,
            signal_lamp=lamps[signal.facing],
            track_lamps=tuple(tracks),
            origin_lamp=self._block_lamp(plant, route.origin),
            target_lamp=self._block_lamp(plant, route.target),
        )
