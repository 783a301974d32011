"""A switch that is a model railway's turnout, and is known only by what its contacts tell."""

from typing import Final

from protocols.messages import NEVER
from protocols.track.plan import Position
from protocols.track.readings import SwitchReading

_PROVED: Final[dict[SwitchReading, Position]] = {"normal": "normal", "reverse": "reverse"}
# With these readings, a switch that has had its time is taken to lie as it was thrown.
_TAKEN_ON_TRUST: Final[dict[Position, tuple[SwitchReading, ...]]] = {
    "normal": ("unproved", "not_reverse"),
    "reverse": ("unproved", "not_normal"),
}


class Turnout:
    def __init__(self, reading: SwitchReading, wait_us: int) -> None:
        """When a link comes up, its contacts get `wait_us` to tell how it lies."""
        self.called: Position | None = None
        self.closes_us = 0  # until then it is moving
        self.throw_again_us = NEVER  # the earliest, once a link has come up
        self._reading, self._wait_us = reading, wait_us
        self._delivered = reading != "dead"  # its link has been up ever since it was thrown

    def hear(self, reading: SwitchReading, now_us: int) -> None:
        if reading == "dead":
            self._delivered, self.closes_us, self.throw_again_us = False, 0, NEVER
        elif self._reading == "dead":
            self.throw_again_us = now_us + self._wait_us
        if proved := _PROVED.get(reading):
            self.called, self.throw_again_us = self.called or proved, NEVER
            if proved == self.called:
                self._delivered, self.closes_us = True, 0
        self._reading = reading

    def throw(self, position: Position, closes_us: int) -> bool:
        """True if that can be sent now. Otherwise it is kept until the link is up."""
        self.called = position
        if self._reading == "dead":
            return False
        self._delivered, self.closes_us, self.throw_again_us = True, closes_us, NEVER
        return True

    def is_going(self, position: Position, now_us: int) -> bool:
        """Whether it lies so, or has been thrown so and is still within its time."""
        moving = now_us < self.closes_us
        return self.called == position and (moving or self.lying(now_us) == position)

    def lying(self, now_us: int) -> Position | None:
        if now_us < self.closes_us:
            return None
        called = self.called or "normal"
        trusted = self._delivered and self._reading in _TAKEN_ON_TRUST[called]
        return called if trusted else _PROVED.get(self._reading)
