"""For how long the office shows something other than what is so in the field.

Some of that is lag: every change takes a code to tell. It is a lie once the news is overdue, or
when no news is on its way at all.
"""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from mypy_extensions import mypyc_attr

from compose.analysis.judge.verdicts import Code, Trouble


class News(NamedTuple):
    """What a station has on its way to the office."""

    code: Code | None  # the one that it is sending or has stored
    told_us: int  # until when the office may yet act on its last one

    @property
    def overdue_us(self) -> int:
        return max(self.code.stuck_us if self.code else 0, self.told_us)


class _Suspect(NamedTuple):
    """A stretch of time that is a lie, unless the line proves to have been carrying a code."""

    from_us: int
    to_us: int
    false: list[tuple[str, str, News]]  # each station with a false lamp, one such lamp, its news


@mypyc_attr(serializable=True)
class Lamps:
    def __init__(self, news: Callable[[str], News]) -> None:
        self.lag_us = self.lie_us = 0
        self.first_lie: Trouble | None = None
        self._news = news
        self._false: dict[str, dict[str, int]] = {}  # station -> function -> since when
        self._suspects: deque[_Suspect] = deque()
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
        self.lag_us += now_us - then_us
        for station in self._false:
            if self._news(station).overdue_us < now_us:
                self._suspects.append(_Suspect(then_us, now_us, self._false_lamps()))
                break

    def _false_lamps(self) -> list[tuple[str, str, News]]:
        """For each station, the lamp that has been false the longest."""
        return [(at, next(iter(names)), self._news(at)) for at, names in self._false.items()]

    def settle(self, until_us: int) -> None:
        """Tell lies from lag up to a time before which no more codes can prove to be whole."""
        while self._suspects and self._suspects[0].to_us <= until_us:
            from_us, to_us, false = self._suspects.popleft()
            station, name, news = min(false, key=lambda lamp: lamp[2].overdue_us)
            lying_from_us = min(max(news.overdue_us, from_us), to_us)
            self.lag_us -= to_us - lying_from_us
            self.lie_us += to_us - lying_from_us
            if self.lie_us and not self.first_lie:
                story = f"the office showed {name} at {station} falsely"
                story += ", with no news getting through"
                self.first_lie = Trouble(lying_from_us, "lie", story)

    @property
    def unsettled(self) -> bool:
        return bool(self._suspects)

    def longest_us(self) -> int:
        """The longest that any one lamp has been false."""
        since_us = (each for false in self._false.values() for each in false.values())
        return max(self._longest_us, self._now_us - min(since_us, default=self._now_us))
