"""What a run came to, gathered as it goes in memory that does not grow with its length."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any, Final

from codeline.circuit import OFFICE
from codeline.faults.board import fault_names
from codeline.records import Contacts, End, Record, Relays
from codeline.tally import Tally
from compose.analysis.judge import Account, LineJudge, Trouble, earliest
from compose.analysis.railway import RailwayState
from compose.analysis.script import ScriptSwitch
from compose.analysis.stranded import Stranded, StrandedFinder
from compose.analysis.trains import TrainRoll
from compose.model.network import Network
from compose.model.orders.railway import ExpectTrain
from compose.model.orders.steps import Expectation
from protocols import events
from protocols.messages import NEVER

_MOST_FAILURES_KEPT = 20
_QUANTILES = {"median": 0.5, "p99": 0.99, "worst": 1}
_OF_A_LINE: Final = events.LineEvent, events.FunctionEvent, events.Fault
# These are most of all events, so they are not held against each case that is not theirs.
_OF_THE_WAYSIDE: Final[set[type]] = {events.Track, events.SignalAspect, events.Lit, events.Route}
_ONLY_COUNTED: Final = _OF_THE_WAYSIDE.union(
    (events.Input, events.Indication, events.Start, events.Sending, events.Motion)
)


class LineSummary:
    def __init__(self, reset_us: int) -> None:
        self.counts: Counter[str] = Counter()
        self.rejections: Counter[str] = Counter()
        self.delays = {"control": Tally(), "indication": Tally()}
        self._reset_us = reset_us
        self._busy_us = 0
        self._busy_since_us = self._free_from_us = 0

    def see(self, at_us: int, on: int) -> None:
        """The line is busy, at the office, from going off until it has been on for the reset."""
        if on and self._free_from_us == NEVER:
            self._free_from_us = at_us + self._reset_us
        elif not on:
            if at_us > self._free_from_us:
                self._busy_us += self._free_from_us - self._busy_since_us
                self._busy_since_us = at_us
            self._free_from_us = NEVER

    def as_json(self, end_us: int) -> dict[str, Any]:
        busy_us = self._busy_us + min(self._free_from_us, end_us) - self._busy_since_us
        return {
            "controls": self.counts["control"],
            "indications": self.counts["indication"],
            "occupancy": busy_us / end_us if end_us else 0.0,
            "delay": {
                kind: {name: delays.quantile(share) for name, share in _QUANTILES.items()}
                for kind, delays in self.delays.items()
            },
            "dropouts": self.counts["dropout"],
            "no_answers": self.counts["no_answer"],
            "cutouts": self.counts["cutout"],
            "overruns": self.counts["overrun"],
            "rejections": dict(self.rejections),
        }


class Summary:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._lines = {
            name: LineSummary(line.profile.figures.timing.reset_us)
            for name, line in network.lines.items()
        }
        self._numbered = list(self._lines.values())
        self.delays = Tally()  # of the codes that arrived rightly, on all lines
        self.on_account: list[Callable[[Account], object]] = []  # told of each code, once judged
        self._judges = {
            name: LineJudge(line, self.delays, name, self.on_account)
            for name, line in network.lines.items()
            if name not in network.gateways  # nobody knows what a real unit meant
        }
        self._end = End(0, "running")
        self._counts: defaultdict[type, int] = defaultdict(int)
        self._failed = 0
        armed = [fault for fault in network.faults if not fault.never_fires]
        self._faults = Counter(dict.fromkeys(fault_names(armed), 0))
        self._hosts_lost: Counter[str] = Counter()
        self.failures: list[events.Expect] = []
        self.violations: list[events.Violation] = []
        track = network.circuits.layout.track if network.circuits else None
        expected = {order.train for _, order in network.scripted(ExpectTrain)}
        self.railway = RailwayState(track.plan, expected) if track else None
        self.script = ScriptSwitch()
        self.trains = TrainRoll(network, self.script)
        self._finder = StrandedFinder(track, self.trains) if track else None
        self.stranded: list[Stranded] = []
        self._gave_up_us: int | None = None

    @property
    def ok(self) -> bool:
        return not self.failures and not self.violations

    @property
    def codes(self) -> int:
        return self._counts[events.Code]

    @property
    def firings(self) -> int:
        return self._faults.total()

    @property
    def troubles(self) -> list[Trouble]:
        """The first of each kind on each line, and the first failed expectation."""
        found = [each for judge in self._judges.values() for each in judge.firsts.values()]
        for failure in self.failures[:1]:
            story = f"an expectation of {failure.subject} failed"
            found.append(Trouble(failure.at_us, "expectation", story))
        found += [Trouble(first.at_us, "violation", first.story) for first in self.violations[:1]]
        return sorted(found)

    @property
    def first_trouble(self) -> Trouble | None:
        return earliest(self.troubles)

    @property
    def longest_wait_us(self) -> int:
        return max((judge.longest_wait_us for judge in self._judges.values()), default=0)

    def listen(self, record: Record) -> None:
        if type(record) is Relays:
            self._numbered[record.line].see(record.at_us, record.mask & OFFICE)
        elif type(record) is Contacts:
            pass  # they are nearly half of all records, so they are not held against the rest
        elif isinstance(record, events.Event):
            self._count(record)
        elif type(record) is End:
            self._end = record
            for judge in self._judges.values():
                judge.close(record)

    def find_stranded(self, now_us: int, at_rest: bool) -> None:
        """Call when no train will move again. Unless `at_rest`, the dispatcher may still try."""
        if self._finder:
            self.stranded = self._finder.stranded(now_us)
            self._gave_up_us = self._finder.gave_up_us(self.stranded) if at_rest else None

    def _count(self, event: events.Event) -> None:
        kind = type(event)
        self._counts[kind] += 1
        if isinstance(event, _OF_A_LINE):
            if (judge := self._judges.get(event.line or "")) is not None:
                judge.hear(event)
            if self.railway and kind is events.Received:
                self.railway.listen(event)
            if self._finder and kind is events.Lever:
                self._finder.listen(event)
        elif self.railway and self._finder:
            self.railway.listen(event)
            if kind not in _OF_THE_WAYSIDE:
                self.trains.listen(event)
            self._finder.listen(event)
        if kind in _ONLY_COUNTED:
            return
        match event:
            case events.Code():
                self._lines[event.line].counts[event.kind] += 1
            case events.Sent():
                self._lines[event.line].delays[event.kind].add(event.delay)
            case events.Rejected():
                self._lines[event.line].rejections[event.reason] += 1
            case (
                events.Dropout() | events.NoAnswer() | events.Overrun() | events.Cutout(state="on")
            ):
                self._lines[event.line].counts[event.event] += 1
            case events.Fault(state="on"):
                self._faults[event.name] += 1
            case events.Script():
                self.script.turn(event.at_us, event.state == "on")
            case events.Host(state="down"):
                self._hosts_lost[event.host] += 1
            case events.Violation() if len(self.violations) < _MOST_FAILURES_KEPT:
                self.violations.append(event)
            case events.Expect(ok=False):
                self._failed += 1
                if len(self.failures) < _MOST_FAILURES_KEPT:
                    self.failures.append(event)

    def as_json(self) -> dict[str, Any]:
        network, end_us = self._network, self._end.at_us
        skips = self.script.skips
        skipped = [step for step in network.script if step.at > end_us or skips(step.at)]
        first = self.first_trouble
        return {
            "t": end_us / 1e6,
            "event": "summary",
            "network": network.name,
            "seed": network.seed,
            "ended": self._end.reason,
            "lines": {
                name: line.as_json(end_us)
                | (self._judges[name].as_json() if name in self._judges else {})
                for name, line in self._lines.items()
            },
            "first_trouble": first
            and {"t": first.at_us / 1e6, "kind": first.kind, "story": first.story},
            "railway": self.railway and self.railway.as_json(),
            "stranded": [stranded.train for stranded in self.stranded],
            "strandings": [stranded._asdict() for stranded in self.stranded],
            "dispatcher_gave_up": None if self._gave_up_us is None else self._gave_up_us / 1e6,
            "violations": self._counts[events.Violation],
            "not_judged": list(self.railway.not_judged if self.railway else ()),
            "faults": dict(self._faults),
            "hosts_lost": dict(self._hosts_lost),
            "expectations": {
                "met": self._counts[events.Expect] - self._failed,
                "failed": self._failed,
                "skipped": sum(
                    isinstance(order, Expectation) for step in skipped for order in step.orders
                ),
            },
        }
