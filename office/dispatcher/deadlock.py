"""Whether trains that stand in given places could all still get through.

They surely can if there is an order in which each has a clear run to its goal. That is the
banker's algorithm, and the dispatcher keeps the railway so. Where a train's coming on, or a
person, leaves it otherwise, a search looks for moves that would put it right.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from operator import attrgetter
from typing import Final, NamedTuple

from office.dispatcher.territory import Place, Territory
from protocols.track.plan import Way

_MOST_TRIED: Final = 500
_MOST_JOINS: Final = 2  # a train that can go right round once can do so again


class Occupant(NamedTuple):
    place: Place
    way: Way
    goal: Place
    feet: float  # that it needs to stand in
    for_good: bool  # it stays at its goal
    joins: int  # of an oval, that it has yet to pass

    @property
    def is_at_goal(self) -> bool:
        return self.place is self.goal and self.joins <= 0


Trains = frozenset[Occupant]


class DeadlockCheck:
    def __init__(self, territory: Territory) -> None:
        self._territory = territory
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
        return new not in after and after <= before  # the rest go on, and leave those to a person

    def _find_stuck(self, trains: Trains) -> Trains:
        """The trains that never get a clear run, with any that stand in their way for good."""
        left = set(trains)
        while going := {it for it in left if not (it.for_good and it.is_at_goal)}:
            taken = Counter(train.place for train in left)
            free = {train for train in going if self._has_a_clear_run(train, taken)}
            if not free:
                return frozenset(left)
            if gone := {train for train in free if not train.for_good}:
                left -= gone
            else:
                first = min(free, key=attrgetter("place.name", "goal.name", "feet", "way", "joins"))
                left = left - {first} | {first._replace(place=first.goal, joins=0)}
        return frozenset()

    def _has_a_clear_run(self, train: Occupant, taken: Counter[Place]) -> bool:
        waiting = [(train.place, min(train.joins, _MOST_JOINS))]
        seen = set(waiting)
        for place, joins in waiting:
            if place is train.goal and joins <= 0:
                return True
            for move in self._territory.leaving[place, train.way]:
                step = move.target, max(joins - move.joins, 0)
                # It is not in its own way when it comes round again.
                if step not in seen and taken.get(move.target, 0) <= (move.target is train.place):
                    seen.add(step)
                    waiting.append(step)
        return False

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
        taken = {train.place for train in trains}
        # In a fixed order, so that where the search is cut off is the same in every run.
        order = attrgetter("place.name", "way", "goal.name", "feet", "joins")
        for train in sorted(trains, key=order):
            reached, passed = [(train.place, train.joins)], set(taken)
            for place, joins in reached:
                for move in self._territory.leaving[place, train.way]:
                    target, left = move.target, joins - move.joins
                    useful = self._territory.leading_to(train.goal, train.way, left)
                    if target in passed or target not in useful:
                        continue
                    if target.feet >= train.feet:
                        yield trains - {train} | {train._replace(place=target, joins=left)}
                    else:
                        reached.append((target, left))
                        passed.add(target)
