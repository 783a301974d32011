"""Goes on with the run that a journal holds.

A journal keeps no node's state. One seed gives one history, so the state comes back by running the
network again in this process, with the same orders, and holding each record against the journal's.
If the journal stops in the middle of an instant, the rest of that instant is worked too.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from typing import Any, Final

from codeline.journal import Header, JournalWriter
from codeline.records import Record
from codeline.release import PROGRAM, RELEASE
from codeline.reopening import Reopening
from compose.simulation.drive import work_until
from compose.simulation.journaling import journaled_by, plugin_origins
from compose.simulation.replay import Replay
from compose.simulation.run import Run
from protocols import events

_STRIDE_US: Final = 600_000_000  # between looks for a difference
_OUTAGE: Final = "the run was stopped"


class Resumption:
    def __init__(self, file: Reopening, until_us: int) -> None:
        self.replay = Replay(file.journal)
        self.run: Run = self.replay.run
        # Where the clock goes on. It is 0 only if nothing has happened, not even the first instant.
        self.at_us = max(file.sound.last_us, 1 if file.sound.records else 0)
        self.file, self._until_us = file, until_us
        self._unwritten: list[Record] = []
        self._standing: dict[tuple[object, ...], events.Event] = {}
        self._bridges_up: dict[str, bool] = {}

    @property
    def standing(self) -> list[events.Event]:
        """The last event of each function and each signal."""
        return list(self._standing.values())

    def catch_up(self) -> None:
        """Bring the run to the journal's end. If `replay.difference` is then set, it has failed."""
        run, hub = self.run, self.run.hub
        if self.at_us:
            hub.subscribe(self._note, events.Link, events.SignalAspect, events.Lit)
            hub.subscribe(self._note, *run.operator.functions.EVENTS)
            run.roster.build()
            while not self.replay.difference and (due_us := hub.due_us()) <= self.at_us:
                work_until(run, min(due_us + _STRIDE_US, self.at_us))
        self._unwritten = self.replay.let_go()
        run.until_us = self._until_us
        if self.at_us and not self.replay.difference and self.at_us < self._until_us:
            self._tell_of_the_outage()

    def journaled(self) -> AbstractContextManager[JournalWriter | None]:
        """Go on writing the journal. Until this is called, it has not been touched."""
        writer = self.file.writer(self._header())
        for record in self._unwritten:
            writer.write(record)
        writer.flush()
        return journaled_by(self.run, writer)

    def _header(self) -> Header:
        old = self.file.journal.header
        earlier, release = old.earlier, self.replay.history.release
        if release != RELEASE:
            earlier = (*earlier, (release, self.file.sound.records))
        return Header(old.network, PROGRAM, {**plugin_origins(), **old.plugins}, earlier)

    def _tell_of_the_outage(self) -> None:
        if outage := list(self._outage()):
            self.at_us += 1
            for news in outage:
                self.run.take_news(self.at_us, news)
            self.run.hub.listeners.append(self._unwritten.append)
            work_until(self.run, self.at_us)
            self.run.hub.listeners.remove(self._unwritten.append)

    def _outage(self) -> Iterator[dict[str, Any]]:
        """Every link has been broken, and every process of our own is about to be started."""
        roster, down = self.run.roster, {"up": False, "reason": _OUTAGE}
        for name, host in roster.hosts.items():
            if host.entry.external and name not in roster.lost:
                yield {"host": name, **down}
            elif not host.entry.external and name in roster.lost:
                yield {"host": name, "up": True}
        yield from ({"gateway": line, **down} for line, tap in self.run.taps.items() if tap.up)
        yield from ({"bridge": name, **down} for name, up in self._bridges_up.items() if up)

    def _note(self, event: events.Event) -> None:
        match event:
            case events.Link(line=None):
                self._bridges_up[event.node] = event.state == "up"
            case events.FunctionEvent():
                self._standing[type(event), event.station, event.name] = event
            case events.SignalAspect(signal) | events.Lit(signal):
                self._standing[type(event), signal] = event
