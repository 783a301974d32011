"""The thermal cut-out, which keeps one station from holding the line for good."""

from collections import deque

from protocols.profile import Timing


class ThermalCutout:
    """It is judged as each code ends, so it never cuts one off (assumed)."""

    def __init__(self, timing: Timing) -> None:
        self._timing = timing
        self._spells: deque[tuple[int, int]] = deque()

    def trips(self, began_us: int, ended_us: int) -> bool:
        """Heat it with one spell of sending. Once it has tripped it starts cold."""
        window_us = ended_us - self._timing.cutout_within_us
        self._spells.append((began_us, ended_us))
        while self._spells[0][1] <= window_us:
            self._spells.popleft()
        heat_us = sum(ended - max(began, window_us) for began, ended in self._spells)
        if heat_us < self._timing.cutout_after_us:
            return False
        self._spells.clear()
        return True
