"""A route's hold on its sections and switches, from when its signal clears until it is free.

cleared --- train enters ---> entered --- each section as the train leaves it ---> free
   |                             ^
signal taken away                | train could not stop
   |                             |
   +--- a train is near ---> timing --- time runs out ---> free
   +--- none is ---> free

An operator can also start the time of a route that has been entered, for a track circuit that stays
down with no train on it.
"""

from collections.abc import Callable, Iterable
from typing import Self

from mypy_extensions import mypyc_attr

from field.plant.controls import call_for
from protocols.messages import NEVER
from protocols.track.circuits import Home
from protocols.track.plan import Lock
from protocols.track.routes import Route
from protocols.wires import SavedLock

Occupied = Callable[[Iterable[str]], bool]


@mypyc_attr(serializable=True)
class RouteLock:
    def __init__(self, home: Home, route: Route) -> None:
        self.home, self.route = home, route
        self.call = call_for(home.signal)
        self.held = list(route.sections)
        self.entered = False
        self.timing: Lock | None = None
        self.free_us = NEVER
        self.shunted: set[str] = set()  # the sections that the train has been seen on
        self.rear: str | None = None  # one that it has yet to be seen to leave
        self._clear_around: list[
            str
        ] = []  # the sections either side of its first, at the last look
        self._failed = False  # its circuits dropped together, as no train would drop them

    def save(self) -> SavedLock:
        """Its stick relays, which outlast a restart of the plant."""
        name, shunted = (self.route.signal, self.route.switches), tuple(sorted(self.shunted))
        return name, tuple(self.held), shunted, self.entered, self.timing, self.free_us, self.rear

    @classmethod
    def restore(cls, saved: SavedLock, homes: Iterable[Home]) -> Self:
        routes = {(it.signal, it.switches): (home, it) for home in homes for it in home.routes}
        lock = cls(*routes[saved[0]])
        _, held, shunted, lock.entered, lock.timing, lock.free_us, lock.rear = saved
        lock.held, lock.shunted = list(held), set(shunted)
        return lock

    @property
    def cleared(self) -> bool:
        return not self.entered and not self.timing

    @property
    def kind(self) -> Lock:
        return "sectional" if self.entered else self.timing or "route"

    def take_away(self, now_us: int, occupied: Occupied) -> None:
        """The signal is put to stop. Start time or approach locking, or free the route."""
        signal = self.home.signal
        if lock := self._lock_if_taken_away(occupied):
            self.timing = lock
            self.free_us = NEVER if signal.clockwork else now_us + signal.release_us
        else:
            self.held.clear()

    def _lock_if_taken_away(self, occupied: Occupied) -> Lock | None:
        approach = self.home.approach
        if self.home.signal.locking == "time" or approach is None:
            return "time"
        return "approach" if occupied(approach) else None

    def release(self, now_us: int) -> None:
        if not self.timing:
            self.timing = "time"
            self.free_us = min(self.free_us, now_us + self.home.signal.release_us)

    def is_timing_out(self, route: Route) -> bool:
        """Whether it is this route's own, and no train has taken it. It may be cleared again."""
        return bool(self.timing) and not self.entered and self.route is route

    def start_clockwork(self, now_us: int) -> None:
        if self.timing and self.free_us == NEVER:
            self.free_us = now_us + self.home.signal.release_us

    def holds_ahead(self, section: str, occupied: Occupied) -> bool:
        """Under the train the detector holds a switch; this lock is for what is ahead of it."""
        return section in self.held and not (self.entered and occupied([section]))

    def look_around(self, occupied: Occupied) -> None:
        around = (self.home.rear, *self.route.sections[1:], self.route.beyond)
        self._clear_around = [section for section in around if section and not occupied([section])]

    def follow_train(self, now_us: int, occupied: Occupied) -> None:
        if not self.entered and occupied(self.route.sections[:1]):
            self._enter(occupied)
        if not self.entered:
            self.look_around(occupied)
            return
        self._release_behind(occupied)
        if self.timing:
            return
        # If the held sections are all clear, the train has backed out, or a track circuit failed.
        # Time frees them, except where the train might be standing on a dead piece.
        if self.route.trap or occupied(self.held):
            self.free_us = NEVER
        elif self.free_us == NEVER:
            self.free_us = now_us + self.home.signal.release_us

    def _enter(self, occupied: Occupied) -> None:
        self.entered, self.timing, self.free_us = True, None, NEVER
        self._failed = occupied(self._clear_around)
        # With no section left to be shunted in its turn, a train cannot be told from a failure,
        # such as a dead link to all the detectors. It must be seen to leave the section in rear.
        onward = (*self.route.sections[1:], self.route.beyond)
        if all(occupied([section]) for section in onward if section):
            self.rear = self.home.rear

    def _release_behind(self, occupied: Occupied) -> None:
        route = self.route
        onward = [*self.held, route.beyond] if route.beyond else self.held
        self.shunted.update(section for section in onward if occupied([section]))
        if self.rear and occupied([self.rear]):
            self.shunted.add(self.rear)
        elif self.rear in self.shunted:
            self.rear = None
        # After a failure, the train that the signal was cleared for may be still to come.
        if self.rear or (self._failed and self._lock_if_taken_away(occupied)):
            return
        # A section that clears before the next has been shunted has lost its train, not passed it.
        passed = 0
        for section, following in zip(self.held, [*onward[1:], None], strict=False):
            if occupied([section]) or not self.shunted >= {section, following or section}:
                break
            passed += 1
        signal = self.home.signal
        if passed == len(self.held) or not (route.trap or signal.whole_route):
            del self.held[:passed]
        elif signal.early_release in self.held[:passed] and not route.trap:
            del self.held[: self.held.index(signal.early_release or "") + 1]
