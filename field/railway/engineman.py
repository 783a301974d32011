"""How a train is driven. All of this is assumed.

He sees the next signal from anywhere in its block, and trusts it only as far as the one after. So
he can always stop short of a signal at stop, unless it was taken away in his face. Where no signal
vouches for the track he is wary, and also stops short of trains and of switches that are wrong.
Signals so close together that he cannot draw up between them, he reads together.
"""

import math
from collections.abc import Iterator
from typing import Final, NamedTuple

from field.railway.ground import Ground
from field.railway.train import FEET_A_SECOND, HAIR, Train
from protocols.messages import NEVER
from protocols.track.aspects import AT_STOP, MEDIUM_MPH, RESTRICTED_MPH, Aspect
from protocols.track.plan import OPPOSITE, Piece, Signal
from protocols.track.trains import Schedule

# On a model these three are compressed.
SHORT_OF_FEET: Final = 50.0  # how far short of a signal or a place he stops
_CLOSING_UP_FEET: Final = 100.0
_NEAR_ENOUGH_FEET: Final = 20.0
_SIGHT_FEET: Final = 1500.0  # beyond his braking distance
_STOP_AND_PROCEED_US: Final = 60_000_000
_LOOK_AGAIN_US: Final = 5_000_000
_SLACK: Final = 0.5  # of the braking curve, in speed squared
_WARY_OF: Final = AT_STOP | {"restricting"}


class Limit(NamedTuple):
    feet: float
    speed: float
    place: str | None = None  # a joint at which he means to stand
    arrives: bool = False  # his trip ends there


_NO_LIMIT: Final = Limit(math.inf, 0)


class Engineman:
    def __init__(self, schedule: Schedule, train: Train, ground: Ground, passed: Aspect) -> None:
        self.schedule, self.train = schedule, train
        self.destination = schedule.destination
        self.joins = schedule.joins  # that he has yet to pass before his destination counts
        self.arrived_at: str | None = None
        self.backing: str | None = None  # the joint that he is to back clear of
        self.passed = passed  # the aspect that he runs under
        self.flagged: str | None = None  # a signal that he may pass at stop
        self.must_stop = self.heedless = False
        self.unprotected = False  # he came on over dark track, and has passed no signal yet
        self.watched: set[str] = set()  # the joints that he has looked at
        self.blocker: Train | None = None
        self.on_the_lookout = False  # he must be told of a train that comes where he has looked
        self.due_us = NEVER
        self._ground = ground
        self._compression = ground.track.plan.compression
        self._top_speed = schedule.mph * FEET_A_SECOND
        self._accelerating = schedule.accelerating * FEET_A_SECOND
        self._sight = self._top_speed**2 / (2 * train.braking) + _SIGHT_FEET
        self._stops = dict(schedule.stops)
        self._waiting: tuple[str, int] | None = None  # at a joint, until a time

    @property
    def restricted(self) -> bool:
        return self.passed in _WARY_OF

    @property
    def wary(self) -> bool:
        return (self.passed in _WARY_OF or self.unprotected) and not self.heedless

    def pass_signal(self, signal: Signal) -> bool:
        """Take the aspect of a signal that he passes. False if he had no right to pass it."""
        self.passed = self._ground.aspects[signal.name]
        allowed = self.passed not in AT_STOP or self.flagged == signal.name
        self.must_stop |= not (allowed or self.heedless)
        self.flagged, self.unprotected = None, False
        return allowed

    def pass_joint(self, joint: str) -> None:
        """On an oval he counts his laps, and makes his stops on each of them."""
        if joins := self._ground.track.joins:
            self.joins += (joint in joins) * (1 if self.backing else -1)
            self._stops.update(stop for stop in self.schedule.stops if stop[0] == joint)

    def next_signal(self) -> Signal | None:
        onward = self._ground.onward(self.train.pieces[-1], self.train.way)
        return next((end.signal for _, end in onward if end.signal), None)

    def turn_back(self) -> None:
        self.train.turn_back()
        self.passed, self.flagged, self._waiting = "restricting", None, None

    def has_backed_clear(self) -> bool:
        return self.train.pieces[0].end(OPPOSITE[self.train.way]) == self.backing

    def authority(self, now_us: int, far: bool) -> Iterator[Piece]:
        """The track that he may run onto: as far as he trusts, or if `far`, to a home at stop."""
        train, ground, signals = self.train, self._ground, 0
        train.advance(now_us)
        joins = self.joins
        for piece, (joint, signal, _, _), feet in ground.before(train):
            yield piece
            stops = joint == self.destination and joins <= 0 and not self.backing
            joins -= joint in ground.track.joins
            if signal:
                signals += 1
                held = ground.aspects[signal.name] in AT_STOP and self.flagged != signal.name
                stops |= (held and signal.kind == "home") if far else (held or signals > 1)
            if stops and feet >= train.stopping_feet:
                return

    def fastest(self, now_us: int) -> float:
        """The speed at which he would be going here, had he come from afar."""
        return min(self._speed_limit(), math.sqrt(self._room(self._nearest_limit(now_us))))

    def drive(self, now_us: int) -> None:
        train = self.train
        self.must_stop &= train.speed > 0
        limit = self._nearest_limit(now_us)
        while (
            limit.place and self._is_at(limit) and self._stand(limit.place, limit.arrives, now_us)
        ):
            limit = self._nearest_limit(now_us)
        if not (limit.place and self._is_at(limit)):
            self._waiting = None
        to_joint = train.to_joint
        feet = min(to_joint if to_joint > HAIR else math.inf, train.to_clear)
        seconds = train.steer(*self._choose(limit, feet))
        self.due_us = NEVER if seconds == math.inf else now_us + max(math.ceil(seconds * 1e6), 1)
        self.on_the_lookout = self.wary and train.moving
        if self._waiting:
            self.due_us = self._waiting[1]
        elif (self.blocker and train.moving) or (self.on_the_lookout and self._has_company()):
            self.look_again(now_us)

    def look_again(self, now_us: int) -> None:
        self.due_us = min(self.due_us, now_us + _LOOK_AGAIN_US)

    def _has_company(self) -> bool:
        """Whether a train may come in sight before the next joint."""
        train, ground = self.train, self._ground
        for piece, end, feet in ground.before(train):
            self.watched.add(end.joint)
            if any(other is not train for other in ground.trains_on[piece]):
                return True
            if feet > self._sight + train.to_joint:
                break
        return False

    def _is_at(self, limit: Limit) -> bool:
        near_enough = _NEAR_ENOUGH_FEET * self._compression
        return not self.train.speed and not limit.speed and limit.feet < near_enough

    def _stand(self, joint: str, arrives: bool, now_us: int) -> bool:
        """He has stopped where he meant to. True once he may go on."""
        if arrives:
            self.arrived_at = joint
            return False
        if not self._waiting:
            self._waiting = joint, now_us + self._stops.get(joint, _STOP_AND_PROCEED_US)
        if now_us < self._waiting[1]:
            return False
        self._waiting = None
        if self._stops.pop(joint, None) is None:
            self.flagged = self._ground.track.signal_at[joint, self.train.way].name
        return True

    def _choose(self, limit: Limit, feet: float) -> tuple[float, float, float]:
        """An acceleration, with the speed or the distance at which to think again."""
        speed, braking, top = self.train.speed, self.train.braking, self._speed_limit()
        spare = self._room(limit) - speed**2
        if not speed and self._is_at(limit):
            return 0, 0, 0
        if spare < _SLACK and speed > limit.speed:
            return -braking, limit.speed, feet
        if speed > top:
            return -braking, top, feet
        if spare < _SLACK:
            return 0, speed, min(feet, limit.feet + HAIR)
        if speed < top:
            return self._accelerating, top, min(feet, spare / (2 * (self._accelerating + braking)))
        return 0, speed, min(feet, spare / (2 * braking))

    def _room(self, limit: Limit) -> float:
        """The square of the highest speed from which he can still keep to a limit."""
        return limit.speed**2 + 2 * self.train.braking * max(limit.feet, 0)

    def _speed_limit(self) -> float:
        mph = self.train.track_mph
        if (self.restricted or self.backing) and not self.heedless:
            mph = min(mph, RESTRICTED_MPH)
        elif self.passed in ("approach", "medium_approach") and not self.heedless:
            following = self.next_signal()
            if not following or self._ground.aspects[following.name] in _WARY_OF:
                mph = min(mph, MEDIUM_MPH)
        return min(mph * FEET_A_SECOND, self._top_speed)

    def _nearest_limit(self, now_us: int) -> Limit:
        if self.must_stop or self.train.wrecked:
            return Limit(0, 0)
        wary = self.wary
        limits = list(self._limits_ahead(now_us, wary))
        if wary and self.train.speed:
            limits += self._oncoming(now_us)
        return limits[0] if len(limits) == 1 else min(limits, key=self._room, default=_NO_LIMIT)

    def _limits_ahead(self, now_us: int, wary: bool) -> Iterator[Limit]:
        """The limits ahead, up to the first place where he must be able to stop."""
        train, ground, buffers = self.train, self._ground, self._ground.track.plan.buffers
        # He thinks again at the next joint. To see well past that spares him a look before it.
        sight = self._sight + (0 if wary else train.to_joint)
        trusted_feet: float | None = None  # to the last signal that he has read
        self.watched, self.blocker = set(), None
        joins, short_of = self.joins, SHORT_OF_FEET * self._compression
        for piece, (joint, signal, following, mishap), feet in ground.before(train):
            self.watched.add(joint)
            short = feet - short_of
            if wary and (obstacles := self._trains_on(piece, feet, now_us)):
                gap, self.blocker = min(obstacles, key=lambda obstacle: obstacle[0])
                yield self._short_of(self.blocker, gap)
                return
            if not (following or mishap or joint in buffers):
                return  # an open end
            arrives = (joint == self.destination and joins <= 0) or joint in buffers
            if joint in buffers if self.backing else (arrives or joint in self._stops):
                yield Limit(short, 0, joint, arrives)
                return
            joins -= joint in ground.track.joins
            if signal and not self.heedless:
                aspect = ground.aspects[signal.name]
                is_next = trusted_feet is None
                readable = trusted_feet is None or self._cannot_draw_up(trusted_feet, short)
                if not readable or (aspect in AT_STOP and self.flagged != signal.name):
                    permissive = is_next and signal.kind == "automatic"
                    yield Limit(short, 0, joint if permissive else None)
                    return
                wary, trusted_feet = aspect in _WARY_OF, feet
                if wary:
                    yield Limit(feet, RESTRICTED_MPH * FEET_A_SECOND)
            if following is None:
                if wary:  # of a switch that is wrong, and clear of its other leg
                    yield Limit(short - ground.track.fouling_feet["switch"], 0)
                return
            if feet > sight:
                yield Limit(short, 0)
                return
            if following.mph < self.schedule.mph:
                yield Limit(feet, following.mph * FEET_A_SECOND)
        yield Limit(short, 0)  # he has looked right round an oval, and trusts no further

    def _cannot_draw_up(self, signal_feet: float, stop_feet: float) -> bool:
        """Whether making for a stop that far ahead would leave him short of the signal."""
        return stop_feet < signal_feet + HAIR or self._is_at(Limit(stop_feet, 0))

    def _oncoming(self, now_us: int) -> Iterator[Limit]:
        """A train that is coming at him matters even from beyond where he means to stop."""
        train = self.train
        for piece, _, feet in self._ground.before(train):
            for gap, other in self._trains_on(piece, feet, now_us):
                if other.way != train.way and other.moving:
                    self.blocker = self.blocker or other
                    yield self._short_of(other, gap)
            if feet > self._sight:
                return

    def _trains_on(self, piece: Piece, to_end: float, now_us: int) -> list[tuple[float, Train]]:
        """The trains ahead of him on a piece, each with its distance."""
        found = []
        for other in self._ground.trains_on[piece]:
            if other is self.train:
                continue
            left, right = other.span(piece, now_us)
            gap = to_end - (piece.feet - left if self.train.way == "right" else right)
            if gap > -HAIR:
                found.append((gap, other))
        return found

    def _short_of(self, other: Train, gap: float) -> Limit:
        """One that faces him is left half the room, or all that it needs to stop."""
        room = gap - _CLOSING_UP_FEET * self._compression
        if other.way != self.train.way:
            needs = other.stopping_feet + other.speed * _LOOK_AGAIN_US / 1e6
            room = min(room / 2, room - needs)
        return Limit(room, 0)
