"""Holds emulated time back to the wall clock. A busy computer makes a run late, never wrong."""

import math

import trio

from codeline.tally import Tally
from protocols.messages import NEVER


class Pace:
    def __init__(
        self, speed: float = 1.0, most_made_up_s: float = math.inf, from_us: int = 0
    ) -> None:
        """A run that is late makes up at most `most_made_up_s`, and loses the rest."""
        self._most_made_up_s = most_made_up_s
        self.lateness = Tally()
        self.speed = speed  # to change it, hold the clock first
        self.paused = False
        self._origin = math.inf  # the wall clock's time when the emulated one was `_origin_us`
        self._origin_us = from_us
        self._due_us = from_us  # the last time that was reached
        self._awaited_us: int | None = None
        self._waiting = trio.CancelScope()

    def start(self) -> None:
        self._origin = trio.current_time()

    def hold(self, at_us: int) -> None:
        """Stop the clock at that time. Whatever is due by then is reached at once."""
        self.paused, self._origin_us = True, at_us
        self.interrupt()

    def resume(self) -> None:
        self.paused = False
        self.start()
        self.interrupt()

    @property
    def at_a_stand(self) -> bool:
        """Whether the clock is stopped, and everything that was due by then has been done."""
        waiting = self._awaited_us is not None and not self._waiting.cancel_called
        return self.paused and waiting and (self._awaited_us or 0) > self._origin_us

    def now_us(self) -> int:
        """The emulated time that the wall clock has reached."""
        if self.paused:
            return self._origin_us
        return self._origin_us + int(max(trio.current_time() - self._origin, 0) * 1e6 * self.speed)

    def reached_us(self) -> int:
        """The time that the run has reached: less, if it cannot keep up."""
        if self._awaited_us is None:
            return self._due_us
        return max(self._due_us, min(self.now_us(), self._awaited_us - 1))

    async def reach(self, due_us: int) -> bool:
        """Wait for that time. False if `interrupt` came first."""
        if self.paused:
            deadline = math.inf if due_us > self._origin_us else trio.current_time()
        elif due_us >= NEVER:
            deadline = math.inf
        else:
            deadline = self._origin + (due_us - self._origin_us) / (1e6 * self.speed)
        self._awaited_us = due_us
        with trio.CancelScope() as self._waiting:
            await trio.sleep_until(deadline)
        self._awaited_us = None
        if self._waiting.cancel_called:
            return False
        self._due_us = due_us
        if not self.paused:
            late_s = trio.current_time() - deadline
            self.lateness.add(round(late_s, 4))  # finer, the tally would go on growing for weeks
            self._origin += max(0.0, late_s - self._most_made_up_s)
        return True

    def interrupt(self) -> None:
        self._waiting.cancel()
