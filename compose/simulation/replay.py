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
        self._history = history = history_of_a_run(journal, "run again")
        # The release that wrote the journal, if that is not this one.
        self.other_release = None if history.release == RELEASE else history.release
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
        # A run that was stopped may lack the last of what happened in its final microsecond.
        self._may_run_on = not (isinstance(last, End) and last.reason in _BETWEEN_INSTANTS)
        self.difference: Difference | None = None
        run.hub.listeners.append(self._compare)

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
                raise self._history.unusable(cause, "`codeline log` reads it.")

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
        new = None if isinstance(record, End) else record
        if isinstance(new, Event):
            new = as_in_release(new, self.other_release)
            if new is None:
                return
        old = next(self._recorded, None)
        if not _are_alike(old, new) and not (old is None and self._may_run_on):
            self.difference = Difference(old, new)


def _are_alike(old: Record | None, new: Record | None) -> bool:
    if isinstance(old, Event) and isinstance(new, Event):
        return _said_by(old) == _said_by(new)
    return type(old) is type(new) and as_read(old) == as_read(new)


def _said_by(event: Event) -> object:
    """A field that is null says no more than one that is left out."""
    said = {key: value for key, value in event.fields().items() if value is not None}
    return event.at_us, event.event, as_read(said)
