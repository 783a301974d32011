"""For how long the office shows something other than what is so in the field.

Some of that is lag: every change takes a code to tell. It is a lie once the news is overdue, or
when no news is on its way at all.
"""

from collections.abc import Callable

from compose.runs.judge.verdicts import Trouble


class Lamps:
    def __init__(self, overdue_us: Callable[[str], int]) -> None:
        """`overdue_us` says from when a station has no news on its way."""
        self.lag_us = self.lie_us = 0
        self.first_lie: Trouble | None = None
        self._overdue_us = overdue_us
        self._false: dict[str, dict[str, int]] = {}  # station -> function -> since when
        self._longest_us = self._now_us = 0

    def flip(self, station: str, name: str) -> None:
        """An input or its lamp has changed, so they now agree if they did not, or the reverse."""
        false = self._false.setdefault(station, {})
        if name in false:
            self._longest_us = max(self._longest_us, self._now_us - false.pop(name))
            if not false:
                del self._false[station]
        else:
            false[name] = self._now_us

    def advance(self, now_us: int) -> None:
        """Account for the time up to now. Call it before anything changes."""
        then_us, self._now_us = self._now_us, now_us
        if not self._false or now_us == then_us:
            return
        station = min(self._false, key=self._overdue_us)
        lying_from_us = min(max(self._overdue_us(station), then_us), now_us)
        self.lag_us += lying_from_us - then_us
        self.lie_us += now_us - lying_from_us
        if self.lie_us and not self.first_lie:
            name = next(iter(self._false[station]))
            story = f"the office showed {name} at {station} falsely, with no news getting through"
            self.first_lie = Trouble(lying_from_us, "lie", story)

    def longest_us(self) -> int:
        """The longest that any one lamp has been false."""
        since_us = (each for false in self._false.values() for each in false.values())
        return max(self._longest_us, self._now_us - min(since_us, default=self._now_us))
