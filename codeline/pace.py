"""Holds emulated time back to the wall clock. A busy computer makes a run late, never wrong."""

import math

import trio

from codeline.tally import Tally
from protocols.messages import NEVER


class Pace:
    def __init__(self, speed: float = 1.0) -> None:
        self.lateness = Tally()
        self._us_per_second = 1e6 * speed
        self._origin = math.inf
        self._waiting = trio.CancelScope()

    def start(self) -> None:
        self._origin = trio.current_time()

    def now_us(self) -> int:
        """The emulated time that the wall clock has reached."""
        return int(max(trio.current_time() - self._origin, 0) * self._us_per_second)

    async def reach(self, due_us: int) -> bool:
        """Wait for that time. False if `interrupt` came first."""
        deadline = math.inf if due_us >= NEVER else self._origin + due_us / self._us_per_second
        with trio.CancelScope() as self._waiting:
            await trio.sleep_until(deadline)
        if self._waiting.cancel_called:
            return False
        self.lateness.add(trio.current_time() - deadline)
        return True

    def interrupt(self) -> None:
        self._waiting.cancel()
