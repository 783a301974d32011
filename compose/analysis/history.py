"""A journal, with its records checked against its network.

Whatever draws or plays a journal reads it through here, and may then believe it as it would a run.
"""

import json
from collections.abc import Iterator

from codeline.errors import Place, Problem, Unusable
from codeline.journal import Journal
from codeline.records import REACTION, Contacts, Outside, Record, Relays
from codeline.words import printable
from compose.analysis.geometry import pieces_under
from compose.loading import plugins
from compose.loading.loader import read_order, restore
from compose.loading.tree import items, table
from compose.model.orders.layout import LayoutNews
from compose.model.orders.steps import LiveStep
from protocols import events
from protocols.events.checks import BadEvent, as_declared


class History:
    """A journal's records, which can be read again. An event of a later release stays `Logged`."""

    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        written, program = journal.header.network, journal.header.program
        self.is_of_a_test = program.endswith(" conform")
        if self.is_of_a_test and "lines" not in written:
            cause = "this is the journal of a Genisys test, which has frames and no code line"
            raise self.unusable(cause, "Read it with `codeline log`.")
        for fault in items(written.get("faults")):
            self._require_plugin(fault)
        self.network = network = restore(written, journal.path)
        self._names = network.names
        self._units = [1 + len(line.stations) for line in network.lines.values()]
        self._valid_faults: set[str] = set()

    @property
    def release(self) -> str:
        """The version of codeline that wrote it."""
        if self.journal.version == 1:
            return "0.1.0"  # which, run from its source, gave the number of whatever was installed
        return self.journal.header.program.removeprefix("codeline ").partition(" ")[0]

    def __iter__(self) -> Iterator[Record]:
        trains: set[str] = set()
        for record in self.journal:
            if isinstance(record, Relays | Contacts):
                units = record.mask | record.reversed
                if record.line >= len(self._units) or units >> self._units[record.line]:
                    raise self._misfit(record, "it names a line or a unit that there is not")
            elif isinstance(record, Outside) and not is_news(record):
                self.order(record)
            elif isinstance(record, Outside):
                self.check_news(record)
            elif isinstance(record, events.Logged) and self._is_declared(record):
                try:
                    event = as_declared(record, self._names)
                    self._check(event, trains)
                except BadEvent as error:
                    raise self._misfit(record, str(error)) from None
                yield event
                continue
            yield record

    def order(self, record: Outside) -> LiveStep:
        """The order that a record holds."""
        self._require_plugin(record.order.get("fault"))
        try:
            written = {key: value for key, value in record.order.items() if key != REACTION}
            return read_order(self.network, written)
        except Unusable as error:
            cause = f"the order at {record.at_us / 1e6:.3f} s is damaged: {error.problems[0].cause}"
            raise self.unusable(cause, "`codeline log` still reads the journal.") from None

    def check_news(self, record: Outside) -> None:
        if "layout" in record.order:
            try:
                LayoutNews.checked(record.order["layout"], self._names)
            except ValueError:
                raise self._misfit(record, "its news of the layout is unsound") from None

    def unusable(self, cause: str, cure: str) -> Unusable:
        return Unusable(Problem(Place(str(self.journal.path)), cause, cure))

    def _require_plugin(self, fault: object) -> None:
        kind, origins = table(fault).get("kind"), self.journal.header.plugins
        if isinstance(kind, str) and kind in origins and not plugins.find_fault(kind):
            origin = printable(str(origins[kind]))[:200]
            cause = f"it needs the fault '{printable(kind)[:80]}', from the plug-in {origin}"
            raise self.unusable(cause, "If you trust that code, name it with --plugin.")

    def _is_declared(self, event: events.Logged) -> bool:
        return event.name in events.EVENTS and not self.is_of_a_test

    def _check(self, event: events.Event, trains: set[str]) -> None:
        """Checks what a declaration cannot say. `trains` are those that are on the plan."""
        match event:
            case events.Train(train, "entered"):
                trains.add(train)
            case events.Train(train) | events.Motion(train) if train not in trains:
                raise BadEvent(f"train {train!r:.80} has not come on")
            case events.Train(train, "gone"):
                trains.remove(train)
            case events.Motion(joints=joints) if circuits := self.network.circuits:
                if not 0 < len(pieces_under(circuits.layout.track, event)) == len(joints) - 1:
                    raise BadEvent(f"train {event.train!r:.80} is not on any track")
            case events.Fault() if event.kind != "recording":  # its edges are not journaled
                self._check_fault({"kind": event.kind, **event.keys, "line": event.line})

    def _check_fault(self, written: dict[str, object]) -> None:
        if (text := json.dumps(written)) not in self._valid_faults:
            try:
                read_order(self.network, {"fault": written})
            except Unusable as error:
                raise BadEvent(error.problems[0].cause) from None
            self._valid_faults.add(text)

    def _misfit(self, record: Record, why: str) -> Unusable:
        cause = f"the record at {record.at_us / 1e6:.3f} s does not fit the journal's network"
        return self.unusable(f"{cause}: {why}", "`codeline log` still reads the journal.")


def is_news(record: Outside) -> bool:
    """Whether it tells of a host, a gateway, a bridge's link or a layout, and so is no order."""
    return not record.order.keys().isdisjoint(("host", "gateway", "bridge", "layout"))


def history_of_a_run(journal: Journal, cannot_be: str) -> History:
    """Refuses the journal of a test, for a use that `cannot_be` names."""
    history = History(journal)
    if history.is_of_a_test:
        cause = f"this is the journal of a unit under test, which cannot be {cannot_be}"
        cure = (
            "Read it with `codeline log` or `codeline export vcd`, or open the test's report.html."
        )
        raise history.unusable(cause, cure)
    return history
