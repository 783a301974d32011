"""Follows each code on one line from its start to its verdict."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, Final

from mypy_extensions import mypyc_attr

from codeline.records import End
from codeline.tally import Tally
from compose.analysis.judge.accounts import KINDS, Account, Read
from compose.analysis.judge.lamps import Lamps, News
from compose.analysis.judge.verdicts import (
    VERDICTS,
    Code,
    Mishap,
    Trouble,
    Try,
    Unit,
    earliest,
    receiver_of,
)
from compose.model.network import CodeLine
from protocols import events
from protocols.messages import NEVER
from protocols.profile import Kind
from protocols.system import system_of

# A code is stuck once it has waited this long, besides its turn behind other whole codes.
STUCK_US: Final = 30_000_000


@mypyc_attr(serializable=True)
class LineJudge:
    def __init__(
        self,
        line: CodeLine,
        delays: Tally,
        name: str = "",
        listeners: Sequence[Callable[[Account], object]] = (),
    ) -> None:
        """The delays of the codes that arrive rightly are added to `delays`."""
        self.counts = {kind: Counter[str]() for kind in KINDS}
        self.firsts: dict[str, Trouble] = {}  # the first trouble of each kind
        self.lamps = Lamps(self._news)
        self.longest_wait_us = 0  # of the codes that had not gone out at the end
        self.on_read: Callable[[Read], object] | None = None
        self._delays, self._name, self._listeners = delays, name, listeners
        self._wirings = {
            (kind, name): station.controls if kind == "control" else station.indications
            for name, station in line.stations.items()
            for kind in KINDS
        }
        system = system_of(line.profile.figures)
        self._timing, self._frames = system.timing, system.frames
        self._longest_code_us = system.longest_us(system.frames.control)
        self._waiting: dict[tuple[str, str], Code] = {}
        self._sending: dict[tuple[str, str], Code] = {}
        self._audible: list[Code] = []  # being sent, or so lately that a receiver may yet act
        self._told_us: dict[str, int] = {}
        self._unpowered_us: dict[str | None, int] = {}  # by station; None is the office
        self._phantom: Code | None = None  # all that noise does within one code's length is one
        self._last_sent_us = self._now_us = 0
        self._handlers: dict[type, Callable[[Any], None]] = {
            events.Start: self._start,
            events.Sending: self._begin_try,
            events.Dropout: self._drop_out,
            events.Sent: self._sent,
            events.Cancel: self._cancel,
            events.Input: self._input,
            events.Indication: self._indication,
            events.Control: self._control,
            events.Received: self._received,
            events.Code: self._code,
            events.Rejected: self._rejected,
            events.Fault: self._fault,
        }

    def hear(self, event: events.Event) -> None:
        """Take the next event of this line."""
        if handle := self._handlers.get(type(event)):
            if event.at_us > self._now_us:
                self._advance(event.at_us)
            handle(event)

    def judge_until(self, now_us: int) -> None:
        """Give the verdicts that are due, without waiting for the next event to bring them."""
        for code in [each for each in self._audible if each.echoes_until_us < now_us]:
            self._audible.remove(code)
            if self._waiting.get((code.kind, code.station)) is not code:
                self._judge(code)
        if self._phantom and now_us >= self._phantom.echoes_until_us:
            self._judge_phantom()

    def close(self, end: End) -> None:
        """Judge the codes that are left when the run ends."""
        self._advance(max(end.at_us, self._now_us))
        self.lamps.settle(self._now_us)
        for code in dict.fromkeys([*self._audible, *self._waiting.values()]):
            unsent = code.delay_s is None
            if unsent:
                self.longest_wait_us = max(self.longest_wait_us, end.at_us - code.stored_us)
            over = code.cancelled or end.at_us > code.stuck_us if unsent else code.taken
            if over or code.harm() or end.reason == "rest":
                self._judge(code)
            else:
                self._account(code, "in_flight")
        self._judge_phantom()
        self._audible, self._waiting, self._sending = [], {}, {}
        if self.lamps.first_lie:
            self._note(self.lamps.first_lie)

    def as_json(self) -> dict[str, Any]:
        lamps = self.lamps
        return {
            "verdicts": {
                verdict: sum(counts[verdict] for counts in self.counts.values())
                for verdict in VERDICTS
            },
            "by_kind": {
                kind: {name: counts[name] for name in (*VERDICTS, "moved_wrongly", "spare_only")}
                for kind, counts in self.counts.items()
            },
            "shown_false": {
                "lag": lamps.lag_us / 1e6,
                "lie": lamps.lie_us / 1e6,
                "longest": lamps.longest_us() / 1e6,
            },
        }

    def _advance(self, now_us: int) -> None:
        self._now_us = now_us
        self.lamps.advance(now_us)
        if self.lamps.unsettled:
            began_us = min(
                (code.latest.began_us for code in self._sending.values()), default=now_us
            )
            self.lamps.settle(began_us - self._timing.station_rest_us)
        self.judge_until(now_us)

    def _judge(self, code: Code) -> None:
        if mishap := code.failure():
            self._note(code.trouble(mishap))
            self._account(code, mishap.verdict, mishap)
        else:
            self._account(code, "delivered" if code.tries == 1 else "retried")
            if code.delay_s is not None:
                self._delays.add(code.delay_s)

    def _judge_phantom(self) -> None:
        if self._phantom:
            self._judge(self._phantom)
        self._phantom = None

    def _account(self, code: Code, verdict: str, mishap: Mishap | None = None) -> None:
        self.counts[code.kind][verdict] += 1
        if not (mishap or self._listeners):
            return
        during = mishap.during if mishap else code.latest
        account = Account(
            at_us=mishap.at_us if mishap else during.began_us,
            line=self._name,
            kind=code.kind,
            station=code.station,
            verdict=verdict,
            meant=during.steps,
            read=during.read.get(mishap.reader if mishap else code.receiver, ""),
            moved=code.moved,
            misread=code.misread,
            tries=code.tries,
            began_us=during.began_us,
            ended_us=min(during.ended_us, self._now_us),
            story=code.trouble(mishap).story if mishap else "",
            last_try_us=code.latest.began_us,
        )
        self.counts["control"]["moved_wrongly"] += account.wrong_control
        self.counts["indication"]["moved_wrongly"] += account.wrong_indication
        self.counts[code.kind]["spare_only"] += account.effect == "spare"
        for listener in self._listeners:
            listener(account)

    def _note(self, trouble: Trouble) -> None:
        self.firsts[trouble.kind] = earliest([self.firsts.get(trouble.kind), trouble]) or trouble

    def _news(self, station: str) -> News:
        key = "indication", station
        code = self._sending.get(key) or self._waiting.get(key)
        return News(code, self._told_us.get(station, 0))

    # What senders do.

    def _start(self, event: events.Start) -> None:
        key = event.kind, event.station
        now_us = self._now_us
        self._waiting[key] = Code(*key, now_us, now_us + STUCK_US, Try("", now_us))

    def _begin_try(self, event: events.Sending) -> None:
        key = event.kind, event.station
        code = self._waiting.pop(key)
        code.tries += 1
        code.latest = Try(event.steps, self._now_us)
        code.echoes_until_us, code.dropped = NEVER, False
        self._sending[key] = code
        if code not in self._audible:
            self._audible.append(code)

    def _end_try(self, event: events.SenderEvent) -> Code:
        code = self._sending.pop((event.kind, event.station))
        code.latest.ended_us = self._now_us
        code.echoes_until_us = self._now_us + self._timing.reset_us
        return code

    def _drop_out(self, event: events.Dropout) -> None:
        code = self._end_try(event)
        code.dropped = True
        if not code.cancelled:
            self._waiting[code.kind, code.station] = code  # a start stored meanwhile joins it

    def _sent(self, event: events.Sent) -> None:
        code = self._end_try(event)
        code.delay_s = event.delay
        from_us = max(code.latest.began_us - self._timing.station_rest_us, self._last_sent_us)
        for other in *self._waiting.values(), *self._sending.values():
            if other.stuck_us >= from_us:
                other.stuck_us += self._now_us - max(from_us, other.stored_us)
        self._last_sent_us = self._now_us
        if code.kind == "indication":
            self._told_us[code.station] = code.echoes_until_us

    def _cancel(self, event: events.Cancel) -> None:
        for station in event.stations:
            code = self._waiting.pop(("control", station))
            had_a_chance = code.tries or self._now_us > code.stuck_us
            if had_a_chance and code not in self._audible:
                self._judge(code)
        for code in self._audible:
            code.cancelled = code.kind == "control"

    # What receivers do.

    def _input(self, event: events.Input) -> None:
        self.lamps.flip(event.station, event.name)

    def _indication(self, event: events.Indication) -> None:
        self.lamps.flip(event.station, event.name)
        self._relay_moved("indication", event)

    def _control(self, event: events.Control) -> None:
        self._relay_moved("control", event)

    def _received(self, event: events.Received) -> None:
        self._taken_whole("control", event.station, event.steps)

    def _code(self, event: events.Code) -> None:
        if event.kind == "indication" and event.station is not None:
            self._taken_whole("indication", event.station, event.steps)
        else:  # the office does nothing about it, but this is what it read
            for code in self._audible:
                code.latest.read.setdefault(None, event.steps)

    def _rejected(self, event: events.Rejected) -> None:
        reader = None if event.role == "office" else event.node
        for code in self._audible:
            if reader == code.receiver and reader not in code.latest.read:
                self._tell_read(code, reader, event.steps, event.reason)
            code.latest.read.setdefault(reader, event.steps)
            if reader == code.receiver and not code.rejection:
                what = f"was rejected: {event.reason}"
                code.rejection = code.mishap("rejected", self._now_us, what)

    def _fault(self, event: events.Fault) -> None:
        if event.kind == "power_loss" and event.state == "on":
            self._unpowered_us[event.keys.get("station")] = self._now_us

    def _relay_moved(self, kind: Kind, event: events.FunctionEvent) -> None:
        name, value = event.name, event.value
        if not value and self._unpowered_us.get(receiver_of(kind, event.station)) == self._now_us:
            return  # it dropped for want of power, and no code is to blame
        code, its_own = self._acted_on(kind, event.station)
        if its_own:
            if value == self._functions_in(code.latest.steps)[self._wiring(code).index(name)]:
                return
            self._misread(code, f"{name} became {str(value).lower()}", [name])
        code.moved += (event,)

    def _taken_whole(self, kind: Kind, station: str, steps: str) -> None:
        code, its_own = self._acted_on(kind, station)
        code.latest.read[receiver_of(kind, station)] = steps
        self._tell_read(code, receiver_of(kind, station), steps, None)
        if not its_own:
            return
        # The calls may differ, where a station has been given another address.
        meant, read = self._functions_in(code.latest.steps), self._functions_in(steps)
        if read == meant:
            code.taken = True
        else:
            wired = zip(self._wiring(code), meant, read, strict=False)
            names = [name for name, sent, got in wired if name and sent != got]
            self._misread(code, f"{code.latest.steps} was read as {steps}", names)

    def _tell_read(self, code: Code, reader: Unit, steps: str, rejection: str | None) -> None:
        if self.on_read:
            began_us = code.latest.began_us
            self.on_read(Read(code.kind, code.station, began_us, reader, steps, rejection))

    def _misread(self, code: Code, how: str, names: list[str]) -> None:
        what = f"was silently wrong: {how}"
        code.wrong = code.wrong or code.mishap("silently_wrong", self._now_us, what)
        code.misread = tuple(dict.fromkeys([*code.misread, *names]))

    def _wiring(self, code: Code) -> tuple[str | None, ...]:
        return self._wirings[code.kind, code.station]

    def _functions_in(self, steps: str) -> tuple[bool, ...]:
        return self._frames.parse(steps).functions

    def _acted_on(self, kind: Kind, station: str) -> tuple[Code, bool]:
        """The code that a receiver has acted on, and whether it was meant for that receiver."""

        def unlikeliness(code: Code) -> tuple[bool, ...]:
            # Of simultaneous senders, the one that is heard is the one that has not dropped out.
            return code.kind != kind, code.dropped, code.station != station

        audible, now_us = self._audible, self._now_us
        code = audible[0] if len(audible) == 1 else min(audible, key=unlikeliness, default=None)
        if code and (code.kind, code.station) == (kind, station):
            return code, True
        verdict = "wrong_station" if code else "phantom"
        if not code:
            noise = Code(kind, station, now_us, NEVER, Try("", now_us, now_us))
            noise.echoes_until_us = now_us + self._longest_code_us
            code = self._phantom = self._phantom or noise
        taken = f"a control by {station}" if kind == "control" else f"an indication from {station}"
        stray = Mishap(
            verdict, now_us, f"was taken as {taken}", code.latest, receiver_of(kind, station)
        )
        code.strayed = code.strayed or stray
        return code, False
