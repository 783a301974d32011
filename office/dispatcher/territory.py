"""The railway as a dispatcher sees it: stretches, and the moves between them that levers give."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from graphlib import TopologicalSorter

from protocols.messages import Wiring
from protocols.track.aspects import RESTRICTED_MPH
from protocols.track.circuits import Circuits, Function, Home, PlantCircuits
from protocols.track.plan import OPPOSITE, Plan, Track, Way
from protocols.track.routes import Layout, Route

Lamp = tuple[str, str]  # a station, and a function's name
Lever = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Place:
    name: str
    feet: float
    mph: float
    dark: bool
    one_way: bool


@dataclass(frozen=True, eq=False)
class Move:
    route: Route
    plant: str
    way: Way
    lever: str
    origin: Place
    target: Place
    switch_levers: dict[Lever, bool]
    switch_lamps: tuple[Lamp, ...]
    signal_levers: dict[Lever, bool]
    signal_lamp: Lamp
    track_lamps: tuple[Lamp, ...]

    def conflicts(self, other: "Move") -> bool:
        return self.route.conflicts(other.route) or (self.plant, self.lever) == (
            other.plant,
            other.lever,
        )


def seconds(feet: float, *mph: float) -> float:
    return feet / min(mph) * 3600 / 5280


class Territory:
    def __init__(self, plan: Plan, wirings: Iterable[Wiring]) -> None:
        self._layout = layout = Layout(Track(plan))
        self._stations = {
            (wiring.plant, name): wiring.station
            for wiring in wirings
            for name in (*wiring.controls, *wiring.indications)
        }
        self._places: dict[str, Place] = {}
        self.moves = [
            move
            for plant in Circuits(layout).plants.values()
            for home in plant.homes
            for route in home.routes
            if (move := self._move(plant, home, route))
        ]
        self.leaving: defaultdict[tuple[Place, Way], list[Move]] = defaultdict(list)
        for move in self.moves:
            self.leaving[move.origin, move.way].append(move)
        # Where another train can get by.
        self.passing = {it.target for each in self.leaving.values() if len(each) > 1 for it in each}
        self.left_end = self._measure()
        self._leading_to: dict[tuple[Place, Way], set[Place]] = {}

    def place_at(self, joint: str, way: Way, starting: bool) -> Place | None:
        """Where a train that is going this way stands when its head is at a joint."""
        track = self._layout.track
        pieces = track.onward(joint, OPPOSITE[way]) or (
            track.onward(joint, way) if starting else []
        )
        for name, stretch in self._layout.stretches.items():
            if pieces and pieces[0] in stretch.pieces:
                return self._places.get(name)
        return self._places.get(f"at {joint}")

    def is_open_end(self, joint: str) -> bool:
        track = self._layout.track
        return len(track.around(joint)) == 1 and joint not in track.plan.buffers

    def leading_to(self, goal: Place, way: Way) -> set[Place]:
        if (goal, way) not in self._leading_to:
            found = self._leading_to[goal, way] = {goal}
            for place in sorted(
                self.left_end, key=self.left_end.__getitem__, reverse=way == "right"
            ):
                if any(move.target in found for move in self.leaving[place, way]):
                    found.add(place)
        return self._leading_to[goal, way]

    def _measure(self) -> dict[Place, float]:
        """Feet from the left of the plan."""
        before: dict[Place, dict[Place, float]] = {place: {} for place in self._places.values()}
        for move in self.moves:
            left, right = (move.origin, move.target)[:: 1 if move.way == "right" else -1]
            before[right][left] = left.feet + move.route.feet
        found: dict[Place, float] = {}
        for place in TopologicalSorter(before).static_order():
            found[place] = max((found[it] + feet for it, feet in before[place].items()), default=0)
        return found

    def _place(self, name: str) -> Place:
        if name not in self._places:
            pieces = self._layout.stretches[name].pieces
            dark = any(piece.section is None for piece in pieces)
            feet = sum(piece.feet for piece in pieces)
            slow = sum(it.feet / min(it.mph, RESTRICTED_MPH if dark else 100) for it in pieces)
            one_way = any(piece.one_way for piece in pieces)
            self._places[name] = Place(name, feet, feet / slow if slow else 100, dark, one_way)
        return self._places[name]

    def _move(self, plant: PlantCircuits, home: Home, route: Route) -> Move | None:
        """None if the office lacks a lever or a lamp that it would need."""
        signal = home.signal
        lever_of = {it.name: it.lever for it, _ in plant.switches if it.kind == "power"}
        lying = {lever_of[name]: position for name, position in route.switches if name in lever_of}

        def wired(functions: Iterable[Function], means: str, of: str) -> dict[str, Lever]:
            return {
                it.value: (self._stations[plant.name, it.name], it.name)
                for it in functions
                if (it.means, it.of) == (means, of) and (plant.name, it.name) in self._stations
            }

        switch_levers, switch_lamps = dict[Lever, bool](), []
        for lever, position in lying.items():
            levers, lamps = (
                wired(it, "switch", lever) for it in (plant.controls, plant.indications)
            )
            if position not in levers or position not in lamps:
                return None
            switch_levers |= {each: value == position for value, each in levers.items()}
            switch_lamps.append(lamps[position])
        levers, lamps = (
            wired(it, "signal", signal.lever) for it in (plant.controls, plant.indications)
        )
        tracks = [
            lamp for it in route.sections for lamp in wired(plant.indications, "track", it).values()
        ]
        if signal.facing not in levers or signal.facing not in lamps or not tracks:
            return None
        return Move(
            route=route,
            plant=plant.name,
            way=signal.facing,
            lever=signal.lever,
            origin=self._place(route.origin),
            target=self._place(route.target),
            switch_levers=switch_levers,
            switch_lamps=tuple(switch_lamps),
            signal_levers={each: value == signal.facing for value, each in levers.items()},
            signal_lamp=lamps[signal.facing],
            track_lamps=tuple(tracks),
        )
