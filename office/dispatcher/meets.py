"""How far each train may go: meets and passes.

A train is given only track that it is sure to get, as far as a place where it can wait, and only if
that leaves no deadlock. Priority makes a train wait only while some train is moving.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Final, NamedTuple

from office.dispatcher.deadlock import DeadlockCheck, Occupant, Trains
from office.dispatcher.sheet import Sheet, Stage, Working
from office.dispatcher.territory import Move, Place, Territory, seconds
from protocols.track.plan import OPPOSITE

_HORIZON_S: Final = 480.0  # how far ahead a train is planned
_FIRST_CLASS_HORIZON_S: Final = 720.0
_CLEARING_S: Final = 330.0  # by which an inferior train must be out of the way


class _Course(NamedTuple):
    """A way on from the last place that a train has been ordered into."""

    end: Place
    seconds: float  # from now until it is at the far end of that
    joins: int  # of an oval, that it has yet to pass after that
    moves: tuple[Move, ...] = ()
    detours: int = 0


class Meets:
    def __init__(self, territory: Territory, sheet: Sheet) -> None:
        self._territory, self._sheet = territory, sheet
        self.deadlock = DeadlockCheck(territory)
        self._trains: Trains = frozenset()  # each at its end, as of that edition of the sheet
        self._edition = -1

    def make_room(self, offered: Working) -> bool:
        """Whether a train may come on. One that was planned against it may meet it instead."""
        # Without its name, what is worked out for it does for all that wait behind it.
        new = self._occupant(offered, offered.place, offered.joins)._replace(name="")
        if self._sheet.can_follow(offered, offered.place):
            return self.deadlock.allows(self._trains_but(None), None, new)
        holders = self._sheet.holders[offered.place]
        if len(holders) != 1 or offered.place in self._sheet.may_be_in.values():
            return False
        (other,) = holders
        if other.schedule.way == new.way or other.schedule.rank < offered.schedule.rank:
            return False
        places = [other.place, *(passage.move.target for passage in other.passages)]
        for keep in range(len(other.reached(Stage.ORDERED)), places.index(offered.place))[::-1]:
            place, joins = places[keep], other.joins_after(keep)
            trains = self._trains_but(other) | {self._occupant(other, place, joins), new}
            if self._fits(other, place, joins) and not self.deadlock.stuck(trains):
                self._sheet.withdraw(other, keep)
                return True
        return False

    def plan(self, working: Working, now_us: int, at_a_stand: bool = False) -> None:
        """Think again about all that is only planned for it.

        If all the trains are at a stand, any move will do that leaves no deadlock.
        """
        ordered = working.reached(Stage.ORDERED)
        start = ordered[-1].move.target if ordered else working.place
        joins = self._joins_from(start, working, working.joins_after(len(ordered)))
        if working.ends_in(start, joins) or not self._sheet.can_follow(working, start):
            return
        planned = tuple(passage.move for passage in working.passages[len(ordered) :])
        onward = self._territory.leaving[start, working.schedule.way]
        if not (planned or any(self._sheet.can_follow(working, move.target) for move in onward)):
            return
        to_go_s = working.position(now_us)[1] + working.seconds_ordered()
        staying = _Course(start, to_go_s, joins)
        choices = self._any_move if at_a_stand else partial(self._choices, now_us=now_us)
        for course in choices(working, staying):
            if course.moves == planned:
                return
            old, new = self.at_its_end(working), self._occupant(working, course.end, course.joins)
            if old == new or self.deadlock.allows(self._trains_but(working), old, new):
                self._sheet.withdraw(working, keep=len(ordered))
                for move in course.moves:
                    self._sheet.add_passage(working, move)
                return

    def next_against(self, move: Move, now_us: int) -> Working | None:
        """The train that is due next at a move's plant, if it comes the other way."""
        entrance, first, first_s = self._territory.entrance, None, math.inf
        for working in self._sheet.workings:
            way = working.schedule.way
            before = move.origin if way == move.way else move.target
            plant = entrance(before, way) + before.feet
            place, to_go_s = working.position(now_us)
            if entrance(place, way) < plant < entrance(working.goal, way):
                if way == move.way and working in self._sheet.holders[before]:
                    return None
                feet = plant - entrance(place, way) - place.feet
                if (due_s := to_go_s + seconds(feet, working.schedule.mph)) < first_s:
                    first, first_s = working, due_s
        return first if first and first.schedule.way != move.way else None

    def _trains_but(self, working: Working | None) -> Trains:
        if self._edition != self._sheet.edition:
            self._edition = self._sheet.edition
            self._trains = frozenset(map(self.at_its_end, self._sheet.workings))
        return self._trains - {self.at_its_end(working)} if working else self._trains

    def at_its_end(self, working: Working) -> Occupant:
        train = self._occupant(working, working.end, working.joins_after(len(working.passages)))
        if not (
            working.overhangs and working.passages and working.passages[-1].stage >= Stage.TAKEN
        ):
            return train
        return train._replace(fouls=(working.place, *self._fouled_by(working)))

    def _fouled_by(self, working: Working) -> list[Move]:
        under = [passage.move.route for passage in working.reached(Stage.TAKEN)]
        return [move for move in self._territory.moves if any(map(move.route.conflicts, under))]

    def _occupant(self, working: Working, place: Place, joins: int) -> Occupant:
        way, feet = working.schedule.way, self._feet_needed(working)
        name = working.schedule.name
        return Occupant(place, way, working.goal, feet, working.stays_for_good, joins, name)

    def _fits(self, working: Working, place: Place, joins: int) -> bool:
        return working.ends_in(place, joins) or place.feet >= self._feet_needed(working)

    def _feet_needed(self, working: Working) -> float:
        return working.schedule.feet + self._territory.spare_feet

    def _joins_from(self, start: Place, working: Working, joins: int) -> int:
        """A train that a person has sent past its goal on an oval is given another lap."""
        territory, way = self._territory, working.schedule.way
        counts = range(joins, max(joins, 0) + territory.joins + 1)
        enough = (n for n in counts if start in territory.leading_to(working.goal, way, n))
        more = next(enough, joins) - joins
        working.joins += more
        self._sheet.edition += bool(more)
        return joins + more

    def _choices(self, working: Working, staying: _Course, now_us: int) -> Iterator[_Course]:
        """The best first: just past its horizon; or failing that, as far as it can get."""
        first_class, sidings = working.schedule.rank == 1, self._territory.sidings
        horizon_s = _FIRST_CLASS_HORIZON_S if first_class else _HORIZON_S
        horizon_s *= self._territory.compression
        shorter: list[_Course] = []
        last_resorts: list[_Course] = []
        # Out of a tangle, any move that leads somewhere is better than standing.
        # So it is on an oval's single track, where a train is in the way of the one ahead of it.
        blocks_oval = self._territory.joins and not self._shelters(staying.end, from_opposing=True)
        must_move = not staying.seconds and (
            blocks_oval or self.deadlock.stuck(self._trains_but(None))
        )
        for step in self._steps(working, staying):
            good: list[_Course] = []
            for course in step:
                fits = self._fits(working, course.end, course.joins)
                if fits and (course.moves or not must_move):
                    (good if self._can_wait_after(working, course) else last_resorts).append(course)
            if not good:
                continue
            # An inferior train is planned for the siding, to leave the main free.
            shorter[:0] = sorted(good, key=lambda course: (course.end in sidings) == first_class)
            if min(course.seconds for course in step) >= horizon_s:
                yield from self._heeding_superiors(working, shorter, now_us)
                shorter.clear()
        yield from self._heeding_superiors(working, shorter, now_us)
        if must_move:
            yield from last_resorts

    def _any_move(self, working: Working, staying: _Course) -> Iterator[_Course]:
        """The nearest first, but a place where it can wait before any other."""
        steps = self._steps(working, staying)
        courses = [course for step in steps for course in step if course.moves]
        fitting = (course for course in courses if self._fits(working, course.end, course.joins))
        return iter(sorted(fitting, key=lambda course: not self._can_wait_after(working, course)))

    def _heeding_superiors(
        self, working: Working, courses: list[_Course], now_us: int
    ) -> Iterator[_Course]:
        return (it for it in courses if not self._delays_a_superior(working, it, now_us))

    def _steps(self, working: Working, staying: _Course) -> Iterator[list[_Course]]:
        """The courses of no move, of one, of two and so on: to each place, the straightest.

        On an oval, they end where one comes round to a place that the train has.
        """
        territory, way, step = self._territory, working.schedule.way, [staying]
        held = set(working.may_have_reached)
        standing = (
            other for other in self._sheet.workings if other.overhangs and other.stands_in_plant
        )
        fouled = {move for other in standing for move in self._fouled_by(other)}
        while step:
            yield step
            if any(course.moves and course.end in held for course in step):
                return
            found: dict[Place, _Course] = {}
            for course in step:
                reached = {move.target for move in course.moves}
                for move in territory.leaving[course.end, way]:
                    place, joins = move.target, course.joins - move.joins
                    useful = place in territory.leading_to(working.goal, way, joins)
                    useful &= place not in reached and move not in fouled
                    if useful and self._sheet.can_follow(working, place, afresh=True):
                        detours = course.detours + move.route.diverging
                        if place not in found or detours < found[place].detours:
                            total_s = course.seconds + working.seconds_through(move)
                            moves = *course.moves, move
                            found[place] = _Course(place, total_s, joins, moves, detours)
            step = list(found.values())

    def _can_wait_after(self, working: Working, course: _Course) -> bool:
        territory, place, way = self._territory, course.end, working.schedule.way
        if working.ends_in(place, course.joins):
            return True
        if working.schedule.rank == 1:
            return place.one_way or (place, way) in territory.beside or place in territory.refuges
        if place in territory.refuges:
            return not self._fills_siding(working, course)
        if place.one_way and territory.joins:
            return True  # an oval may have nowhere better
        # At the end of double track it would be in the way of a train behind it.
        ahead = (move.target for move in territory.leaving[place, way])
        return place.one_way and (not course.moves or all(onward.one_way for onward in ahead))

    def _fills_siding(self, working: Working, course: _Course) -> bool:
        """Two trains of one direction side by side would shut out all that come the other way."""
        way = working.schedule.way
        if not course.moves or course.end is course.moves[0].origin:
            return False  # it stays, or goes round an oval to where it is
        return any(
            other is not working
            and other.end is place
            and other.schedule.way == way
            and not self.at_its_end(other).is_at_goal
            for place in self._territory.beside.get((course.end, way), ())
            for other in self._sheet.holders[place]
        )

    def _delays_a_superior(self, working: Working, course: _Course, now_us: int) -> bool:
        if not course.moves:
            return False
        territory, way, end = self._territory, working.schedule.way, course.end
        start = course.moves[0].origin
        # It is out of the way when its tail is in, which is well before it gets to the far end.
        clear_s = course.seconds - working.seconds_in(end) / 2 + _CLEARING_S * territory.compression
        gives_way_to_all = self._need_not_move(working, course, now_us)
        for other in self._sheet.workings:
            if other.schedule.rank >= working.schedule.rank:
                continue
            if not (other.passages or gives_way_to_all):
                continue
            its_way = other.schedule.way
            if not any(self._shelters(move.origin, its_way != way) for move in course.moves):
                continue  # it is in that one's way already, and can only get on
            place, to_go_s = other.position(now_us)
            at = territory.entrance(place, its_way)
            past = end if its_way == OPPOSITE[way] else start
            if at > territory.entrance(past, its_way) + past.feet * (its_way == way):
                continue
            feet = max(territory.entrance(end, its_way) - at - place.feet, 0)
            if to_go_s + seconds(feet, other.schedule.mph) < clear_s:
                return True
        return False

    def _need_not_move(self, working: Working, course: _Course, now_us: int) -> bool:
        """Whether it can wait even for a train that is standing, as something is moving anyway.

        That is itself, until it is in the clear or has stopped, or a train that it would follow.
        """
        if working.reached(Stage.ORDERED) and not working.overhangs:
            return True
        if not self._shelters(working.place, from_opposing=True) and working.position(now_us)[1]:
            return True
        holders = (holder for move in course.moves for holder in self._sheet.holders[move.target])
        return any(other is not working and other.passages for other in holders)

    def _shelters(self, place: Place, from_opposing: bool) -> bool:
        return place in self._territory.refuges or (from_opposing and place.one_way)
