"""Whether trains that stand in given places could all still get through.

They surely can if there is an order in which each has a clear run to its goal. That is the
banker's algorithm, and the dispatcher keeps the railway so. Where a train's coming on, or a
person, leaves it otherwise, a search looks for moves that would put it right.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import attrgetter
from typing import Final, NamedTuple

from office.dispatcher.territory import Move, Place, Territory
from protocols.track.plan import WAYS, Way

_MOST_TRIED: Final = 500
_MOST_SHUFFLED: Final = 8  # of more trains than this, only those on single track are moved
_MOST_JOINS: Final = 2  # a train that can go right round once can do so again


class Occupant(NamedTuple):
    place: Place
    way: Way
    goal: Place
    feet: float  # that it needs to stand in
    for_good: bool  # it stays at its goal
    joins: int  # of an oval, that it has yet to pass
    name: str
    fouls: tuple[Place | Move, ...] = ()  # if it overhangs its place: the one behind, and routes

    @property
    def is_at_goal(self) -> bool:
        return self.place is self.goal and self.joins <= 0


Trains = frozenset[Occupant]

# A fixed order, so that where a search is cut off is the same in every run.
IN_ORDER: Final = attrgetter("place.name", "way", "goal.name", "feet", "joins", "name")
_FIRST_HOME: Final = attrgetter("place.name", "goal.name", "feet", "way", "joins", "name")


class _Approach:
    """The track from which one goal can be reached, found backwards from it as trains leave."""

    def __init__(self, before: list[list[int]], nodes: int, own: int) -> None:
        self.before = before
        self.own = own  # on an oval, a train is not in its own way when it comes round again
        self.seen = [False] * nodes
        self.trains: dict[int, list[Occupant]] = {}  # those that want it, by where they stand


class DeadlockCheck:
    """Its graph has a node for each place and each move; on an oval, for each count of joins."""

    def __init__(self, territory: Territory) -> None:
        self._territory = territory
        self._count = count = len(territory.places) + len(territory.moves)
        layers = _MOST_JOINS + 1 if territory.joins else 1
        self._nodes = count * layers
        self._before = {way: [list[int]() for _ in range(self._nodes)] for way in WAYS}
        for move in territory.moves:
            for joins in range(layers):
                before, node = self._before[move.way], move.number + count * joins
                before[move.target.number + count * max(joins - move.joins, 0)].append(node)
                before[node].append(move.origin.number + count * joins)
        self.stuck = lru_cache(maxsize=1024)(self._find_stuck)
        self._can_be_cleared = lru_cache(maxsize=256)(self._search)

    def allows(self, others: Trains, old: Occupant | None, new: Occupant) -> bool:
        """Whether a train may go from one place to another, or with no `old`, come on."""
        if not (after := self.stuck(others | {new})):
            return True
        if not (before := self.stuck(others | {old} if old else others)):
            return old is None and self._can_be_cleared(after)
        if self._can_be_cleared(before):
            return self._can_be_cleared(after)
        return new not in after and after <= before  # the rest go on, and those are backed up

    def is_deadlock(self, trains: Trains) -> bool:
        stuck = self.stuck(trains)
        return bool(stuck) and not self._can_be_cleared(stuck)

    def _find_stuck(self, trains: Trains) -> Trains:
        """The trains that never get a clear run, with any that stand in their way for good."""
        while True:
            left, staying = self._run_off(trains)
            if not staying:
                settled = all(train.for_good and train.is_at_goal for train in left)
                return frozenset() if settled else left
            first = min(staying, key=_FIRST_HOME)
            trains = left - {first} | {first._replace(place=first.goal, joins=0, fouls=())}

    def _run_off(self, trains: Trains) -> tuple[Trains, list[Occupant]]:
        """Take away each train that has a clear run off the railway, until no more have.

        Gives those that are left, and those of them with a clear run to a goal where they stay.
        Each goal's track is walked once, however many trains there are.
        """
        count, taken = self._count, [0] * self._count
        for train in trains:
            for held in train.place, *train.fouls:
                taken[held.number] += 1
        held_up: defaultdict[int, list[tuple[_Approach, list[int]]]] = defaultdict(list)
        gone, staying = list[Occupant](), list[Occupant]()
        walks = list(self._approaches(trains))
        for approach, nodes in walks:
            before, seen, wanting = approach.before, approach.seen, approach.trains
            for node in nodes:
                for train in wanting.pop(node) if node in wanting else ():
                    if train.for_good:
                        staying.append(train)
                        continue
                    gone.append(train)
                    for held in train.place, *train.fouls:
                        taken[held.number] -= 1
                        walks += held_up.pop(held.number, ())
                if not wanting:
                    break
                number = node % count
                if taken[number] > (number == approach.own):
                    held_up[number].append((approach, [node]))
                    continue
                for earlier in before[node]:
                    if not seen[earlier]:
                        seen[earlier] = True
                        nodes.append(earlier)
        return trains.difference(gone), staying

    def _approaches(self, trains: Trains) -> Iterable[tuple[_Approach, list[int]]]:
        """One for each goal, with the node at which its walk begins."""
        found: dict[tuple[Way, Place, int], tuple[_Approach, list[int]]] = {}
        oval = self._nodes > self._count
        for train in trains:
            if train.for_good and train.is_at_goal:
                continue
            node = train.place.number
            own = node if oval else -1
            key = train.way, train.goal, own
            if key not in found:
                approach = _Approach(self._before[train.way], self._nodes, own)
                found[key] = approach, [train.goal.number]
            if oval:
                node += self._count * max(min(train.joins, _MOST_JOINS), 0)
            found[key][0].trains.setdefault(node, []).append(train)
        return found.values()

    def _search(self, stuck: Trains) -> bool:
        seen, waiting = {stuck}, [stuck]
        for trains in waiting:
            for after in map(self.stuck, self._one_move_on(trains)):
                if not after:
                    return True
                if after not in seen and len(seen) < _MOST_TRIED:
                    seen.add(after)
                    waiting.append(after)
        return False

    def _one_move_on(self, trains: Trains) -> Iterator[Trains]:
        territory = self._territory
        taken = {held for train in trains for held in (train.place, *train.fouls)}
        few = len(trains) <= _MOST_SHUFFLED
        movers = (train for train in trains if few or train.place not in territory.waiting_places)
        for train in sorted(movers, key=IN_ORDER):
            reached, passed = [(train.place, train.joins)], set(taken)
            for place, joins in reached:
                for move in territory.leaving[place, train.way]:
                    target, left = move.target, joins - move.joins
                    useful = territory.leading_to(train.goal, train.way, left)
                    if target in passed or move in taken or target not in useful:
                        continue
                    if target.feet >= train.feet and (few or target in territory.waiting_places):
                        yield trains - {train} | {
                            train._replace(place=target, joins=left, fouls=())
                        }
                    else:
                        reached.append((target, left))
                        passed.add(target)
