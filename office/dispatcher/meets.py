"""How far each train may go: meets and passes, without deadlock.

A train is given only track that it can be sure to get, so it will reach the end of what it is given
whatever the others do. It is given that only if, with every train at the end of its own, there is
still an order in which they could all run to their destinations one at a time. That is the banker's
algorithm, and so the railway can always be cleared. Priority only ever makes a train wait for one
that is moving.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Final, NamedTuple

from office.dispatcher.sheet import Sheet, Stage, Working
from office.dispatcher.territory import Move, Place, Territory, seconds
from protocols.track.plan import Way

_HORIZON_S: Final = 480.0
_FIRST_CLASS_HORIZON_S: Final = 840.0
_CLEARING_S: Final = 240.0  # by which an inferior train must be out of the way
_SPARE_FEET: Final = 100.0
_MOST_COURSES: Final = 64

_Standing = tuple[Place, Way, Place]  # where a train will be, its way, and its goal


class _Course(NamedTuple):
    moves: list[Move]
    end: Place
    seconds: float  # from now until it is at the far end of that


class Meets:
    def __init__(self, territory: Territory, sheet: Sheet) -> None:
        self._territory, self._sheet = territory, sheet
        self._stuck = lru_cache(maxsize=4096)(self._find_stuck)

    def plan(self, working: Working, now_us: int) -> None:
        """Think again about all that has not been ordered for it."""
        ordered = [it for it in working.passages if it.stage >= Stage.ORDERED]
        start = ordered[-1].move.target if ordered else working.place
        ahead = self._sheet.holders[start][: self._sheet.holders[start].index(working)]
        if start is working.goal or not self._can_follow(working, ahead, start):
            return
        to_go = working.position(now_us)[1]
        to_go += sum(working.seconds_through(it.move) for it in ordered if it.stage < Stage.TAKEN)
        planned = [it.move for it in working.passages[len(ordered) :]]
        for course in self._courses(working, _Course([], start, to_go)):
            if self._delays_a_superior(working, start, course, now_us):
                continue
            if course.moves != planned and not self._is_safe(working, course.end):
                continue
            self._sheet.replan(working, course.moves, keep=len(ordered))
            return

    def _courses(self, working: Working, staying: _Course) -> list[_Course]:
        """The best first: just past its horizon; or failing that, as far as it can get."""
        schedule = working.schedule
        horizon_s = _FIRST_CLASS_HORIZON_S if schedule.rank == 1 else _HORIZON_S

        def merit(course: _Course) -> tuple[object, ...]:
            last_s = working.seconds_through(course.moves[-1]) if course.moves else 0
            far = (
                course.end is working.goal or course.seconds - last_s * course.end.dark >= horizon_s
            )
            detours = sum(it.route.diverging for it in course.moves[:-1])
            # An inferior train is pencilled in for the siding, to leave the main free.
            in_the_way = schedule.rank > 1 and not course.end.dark
            length = len(course.moves) * (1 if far else -1)
            return not far, detours * far, length, detours, in_the_way, course.seconds

        found = [staying]
        for course in found:
            if (
                course.seconds < 2 * horizon_s
                or len(course.moves) < 3
                or not self._fits(working, course)
            ):
                found += list(self._longer(working, course))[: _MOST_COURSES - len(found)]
        return sorted((it for it in found if not it.moves or self._fits(working, it)), key=merit)

    def _longer(self, working: Working, course: _Course) -> Iterator[_Course]:
        way = working.schedule.way
        useful = self._territory.leading_to(working.goal, way)
        for move in (
            self._territory.leaving[course.end, way] if course.end is not working.goal else ()
        ):
            others = [it for it in self._sheet.holders[move.target] if it is not working]
            if move.target in useful and self._can_follow(working, others, move.target):
                total = course.seconds + working.seconds_through(move)
                yield _Course([*course.moves, move], move.target, total)

    @staticmethod
    def _can_follow(working: Working, others: list[Working], place: Place) -> bool:
        way = working.schedule.way
        return all(it.schedule.way == way and it.is_let_out_of(place) for it in others)

    @staticmethod
    def _fits(working: Working, course: _Course) -> bool:
        return course.end is working.goal or course.end.feet >= working.schedule.feet + _SPARE_FEET

    def _delays_a_superior(
        self, working: Working, start: Place, course: _Course, now_us: int
    ) -> bool:
        territory, way = self._territory, working.schedule.way
        if not course.moves or course.end is working.goal:
            return False
        in_clear = course.end in territory.passing
        # Out on the main, it must get to the first place where it can be passed, whoever is coming.
        first_chance = not any(it.origin in territory.passing for it in course.moves)
        clear_s = course.seconds - in_clear * seconds(course.end.feet, course.end.mph) / 2
        clear_feet = territory.left_end[course.end] + course.end.feet * (
            in_clear != (way == "right")
        )
        for other in self._sheet.workings:
            opposing = other.schedule.way != way
            if other.schedule.rank >= working.schedule.rank or not other.passages:
                continue
            if first_chance and not (opposing and start.one_way):
                continue
            place, to_go_s = other.position(now_us)
            sign = 1 if other.schedule.way == "right" else -1
            feet = sign * (clear_feet - territory.left_end[place] - place.feet * (sign > 0))
            is_past = (
                not opposing and sign * (territory.left_end[place] - territory.left_end[start]) > 0
            )
            if (
                feet >= 0
                and not is_past
                and to_go_s + seconds(feet, other.schedule.mph) < clear_s + _CLEARING_S
            ):
                return True
        return False

    def _is_safe(self, working: Working, end: Place) -> bool:
        """No worse than now, since the timetable or a person may have brought a train in badly."""
        others = frozenset(
            (it.end, it.schedule.way, it.goal) for it in self._sheet.workings if it is not working
        )
        old, new = ((place, working.schedule.way, working.goal) for place in (working.end, end))
        after = self._stuck(others | {new})
        if not after:
            return True
        before = self._stuck(others | {old})
        return after - {new} <= before and (new not in after or old in before)

    def _find_stuck(self, standing: frozenset[_Standing]) -> frozenset[_Standing]:
        stuck = set(standing)
        while True:
            taken = {place for place, _, _ in stuck}
            free = {each for each in stuck if self._has_a_clear_run(*each, taken)}
            if not free:
                return frozenset(stuck)
            stuck -= free

    def _has_a_clear_run(self, place: Place, way: Way, goal: Place, taken: set[Place]) -> bool:
        leaving, seen, waiting = self._territory.leaving, set(taken), [place]
        while waiting:
            if (place := waiting.pop()) is goal:
                return True
            for move in leaving[place, way]:
                if move.target not in seen:
                    seen.add(move.target)
                    waiting.append(move.target)
        return False
