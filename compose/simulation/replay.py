"""Runs a journal's network again, and holds the new history against the old."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from codeline.hub import Calls
from codeline.journal import Journal
from codeline.records import REACTION, End, Outside, Record, as_read
from codeline.release import RELEASE
from compose.analysis.history import history_of_a_run
from compose.simulation.run import Run
from protocols.events import Event
from protocols.events.releases import as_in_release

_BETWEEN_INSTANTS = ("until", "rest", "restless")


class Difference(NamedTuple):
    """The first record that differs. One side is None where it has no more."""

    recorded: Record | None
    replayed: Record | None


class Replay:
    """Drive its `run`, and then see `difference`."""

    def __init__(self, journal: Journal) -> None:
        self.history = history = history_of_a_run(journal, "run again")
        self._earlier = list(journal.header.earlier)
        self._compared = 0
        # The release that wrote the records now being compared, if that is not this one.
        self.other_release: str | None = None
        self._follow_release()
        outside = []
        last: Record = End(0, "cut off")
        for last in journal:
            if isinstance(last, Outside):
                outside.append(last)
        self.run = run = Run(history.network, last.at_us)
        self._silences: dict[tuple[int, str, int], str] = {}  # by instant, host and round
        for record in outside:
            at_us, order = record
            if "host" in order:
                self._take_host_news(at_us, order)
            elif order.get("gateway") in list(run.taps) or "bridge" in order:
                run.take_news(at_us, order)
            elif "layout" in order and run.operator.bound:
                history.check_news(record)
                run.take_news(at_us, order)
            elif order.get(REACTION):
                run.take_reaction(at_us, history.order(record))
            else:
                run.take_order(at_us, history.order(record))

        self._recorded = (record for record in journal if not isinstance(record, End))
        self._next = next(self._recorded, None)
        # A run that was stopped may lack the last of what happened in its final microsecond.
        self._may_run_on = not (isinstance(last, End) and last.reason in _BETWEEN_INSTANTS)
        self.difference: Difference | None = None
        self._beyond: list[Record] = []
        run.hub.listeners.append(self._compare)

    def let_go(self) -> list[Record]:
        """End the comparing, and not the run. Gives what has happened beyond the journal's end."""
        self._compare(End(self.run.hub.now_us, "resumed"))
        self.run.hub.listeners.remove(self._compare)
        self.run.begin = self.run.hub.begin
        return self._beyond

    def _follow_release(self) -> None:
        """A journal that was resumed after an upgrade has records of more than one release."""
        while self._earlier and self._earlier[0][1] <= self._compared:
            del self._earlier[0]
        release = self._earlier[0][0] if self._earlier else self.history.release
        self.other_release = None if release == RELEASE else release

    def _take_host_news(self, at_us: int, news: Mapping[str, Any]) -> None:
        known = news["host"] in list(self.run.roster.hosts)
        match news:
            case {"host": host, "up": False, "reason": str(why), "round": int(number)} if known:
                self._silences[at_us, host, number] = why
                self.run.begin = self._begin
            case {"up": True} | {"up": False, "reason": str()} if known:
                self.run.take_news(at_us, news)
            case _:
                cause = f"the journal is damaged: news of a host at {at_us / 1e6} s is unsound"
                raise self.history.unusable(cause, "`codeline log` reads it.")

    def _begin(self, now_us: int) -> Calls:
        """A host that left a round unanswered does so again."""
        roster, calls = self.run.roster, self.run.hub.begin(now_us)
        for host in dict.fromkeys(filter(None, map(roster.host_of.get, calls))):
            if roster.is_up(host):
                reason = self._silences.get((now_us, host, roster.count_round(host)))
                if reason is not None:
                    roster.lose_in_round(host, reason, calls)
        return calls

    def _compare(self, record: Record) -> None:
        if self.difference:
            return
        if self._earlier:
            self._follow_release()
        if self._next is None and self._may_run_on:
            if not isinstance(record, End):
                self._beyond.append(record)
            return
        new = None if isinstance(record, End) else record
        if isinstance(new, Event):
            new = as_in_release(new, self.other_release)
            if new is None:
                if self._next is None:
                    self._beyond.append(record)
                return
        if not _are_alike(self._next, new):
            self.difference = Difference(self._next, new)
        self._next = next(self._recorded, None)
        self._compared += 1


def _are_alike(old: Record | None, new: Record | None) -> bool:
    if isinstance(old, Event) and isinstance(new, Event):
        if (old.at_us, old.event) != (new.at_us, new.event):
            return False
        return old.fields() == new.fields() or _said_by(old) == _said_by(new)
    return type(old) is type(new) and (old == new or as_read(old) == as_read(new))


def _said_by(event: Event) -> object:
    """A field that is null says no more than one that is left out."""
    said = {key: value for key, value in event.fields().items() if value is not None}
    return as_read(said)
