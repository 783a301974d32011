"""The thermal cut-out, which keeps one station from holding the line for good."""

from collections import deque

from protocols.profile import Timing


class ThermalCutout:
    """It is judged as each code ends, so it never cuts one off (assumed)."""

    def __init__(self, timing: Timing) -> None:
        self._timing = timing
        self._periods: deque[tuple[int, int]] = deque()

    def trips(self, began_us: int, ended_us: int) -> bool:
        """Heat it with one period of sending. Once it has tripped it starts cold."""
        window_us = ended_us - self._timing.cutout_within_us
        self._periods.append((began_us, ended_us))
        while self._periods[0][1] <= window_us:
            self._periods.popleft()
        heat_us = 0
        for from_us, to_us in self._periods:
            heat_us += to_us - max(from_us, window_us)
        if heat_us < self._timing.cutout_after_us:
            return False
        self._periods.clear()
        return True
