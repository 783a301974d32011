"""Which train to back up, and how far, when trains have come to where none can go on.

The dispatcher's own moves never lead there. A wrong code that clears a signal can, and so can a
person, or lamps that tell of a train that was not there.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Final, NamedTuple

from office.dispatcher.deadlock import IN_ORDER, DeadlockCheck, Occupant
from office.dispatcher.territory import Move, Place, Territory
from protocols.track.plan import OPPOSITE

_MOST_TRIED: Final = 2000


class Standing(NamedTuple):
    train: Occupant
    feet: float  # from the left end of its place, which tells the order of trains that share one
    can_back: bool


class Retreat(NamedTuple):
    train: str
    moves: tuple[Move, ...]
    into: Place | None  # None for off the railway


_State = frozenset[Standing]


class Untangler:
    def __init__(self, territory: Territory, deadlock: DeadlockCheck) -> None:
        self._territory, self._deadlock = territory, deadlock

    def first_retreat(self, trains: _State) -> Retreat | None:
        """Of the fewest that leave no deadlock. None if none is needed, or none is found."""
        if not self._is_tangled(trains):
            return None
        first: dict[_State, Retreat | None] = {trains: None}
        waiting = [trains]
        for state in waiting:
            for retreat, after in self._retreats(state):
                if after in first or len(first) >= _MOST_TRIED:
                    continue
                first[after] = first[state] or retreat
                if not self._is_tangled(after):
                    return first[after]
                waiting.append(after)
        return None

    def _is_tangled(self, state: _State) -> bool:
        ways = ([each.train.way for each in row] for row in _rows(state).values())
        facing = any(("right", "left") in pairwise(row) for row in ways)
        return facing or self._deadlock.is_deadlock(frozenset(each.train for each in state))

    def _retreats(self, state: _State) -> Iterator[tuple[Retreat, _State]]:
        """The shortest first."""
        rows = _rows(state)
        taken = {*rows, *(held for each in state for held in each.train.fouls)}
        found = []
        for standing in sorted(state, key=lambda each: IN_ORDER(each.train)):
            train = standing.train
            if standing.can_back and self._has_room_behind(standing, rows):
                found += [(standing, *way) for way in self._ways_back(train, taken)]
        for standing, moves, into in sorted(found, key=lambda way: (not way[2], len(way[1]))):
            train, after = standing.train, state - {standing}
            if into:
                joins = train.joins + sum(move.joins for move in moves)
                front = math.inf if train.way == "right" else -math.inf
                after |= {Standing(train._replace(place=into, joins=joins, fouls=()), front, True)}
            yield Retreat(train.name, moves, into), after

    @staticmethod
    def _has_room_behind(standing: Standing, rows: dict[Place, list[Standing]]) -> bool:
        train = standing.train
        last = rows[train.place][0 if train.way == "right" else -1]
        return standing is last and rows.keys().isdisjoint(train.fouls)

    def _ways_back(
        self, train: Occupant, taken: set[Place | Move]
    ) -> Iterator[tuple[tuple[Move, ...], Place | None]]:
        territory, back = self._territory, OPPOSITE[train.way]
        # One that overhangs needs no signal to get back to where its tail is.
        start = next((held for held in train.fouls if isinstance(held, Place)), train.place)
        reached: list[tuple[Place, tuple[Move, ...]]] = [(start, ())]
        passed = set(taken)
        for place, moves in reached:
            if place is not train.place and place.feet >= train.feet:
                yield moves, place
            elif not moves and territory.is_open_end(territory.end_of(place, back)):
                yield moves, None
            for move in territory.leaving[place, back]:
                if move.target not in passed and move not in taken:
                    passed.add(move.target)
                    reached.append((move.target, (*moves, move)))


def _rows(state: _State) -> dict[Place, list[Standing]]:
    """The trains in each place, from left to right."""
    rows = defaultdict(list)
    for standing in sorted(state, key=lambda each: (each.feet, each.train.name)):
        rows[standing.train.place].append(standing)
    return dict(rows)
