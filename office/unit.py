"""The office's code unit for one line: levers, start buttons and stored indications."""

from mypy_extensions import mypyc_attr

from protocols import events, wires
from protocols.coder import Delivered, Whole
from protocols.frames import frames_of
from protocols.messages import NEVER, Cancel, Connect, Resume, Send, Stimulus, UnitSpec
from protocols.unit import Attempt, CodeUnit


@mypyc_attr(allow_interpreted_subclasses=True)
class OfficeUnit(CodeUnit):
    def __init__(self, spec: UnitSpec) -> None:
        super().__init__(spec, frames_of(spec.profile.layout).control, address=None)
        self._wirings = {wiring.station: wiring for wiring in spec.wirings}
        self._called = {wiring.address: wiring for wiring in spec.wirings}
        self._levers: set[tuple[str, str | None]] = set()  # (station, name) of those that are set
        self._lamps: set[tuple[str, str]] = set()  # likewise the stored indications
        self._unanswered: list[str] = []  # the stations that owe an answer
        self._awaited: str | None = None  # the one that the next control waits for
        self._cancelled = False

    def _operate(self, now_us: int, stimulus: Stimulus) -> None:
        match stimulus:
            case Send(station, levers):
                for name, value in levers.items():
                    if value != ((station, name) in self._levers):
                        self._levers ^= {(station, name)}
                        self._report(events.Lever(self.spec.line, station, name, value))
                self._store_start(now_us, station)
            case _ if wires.PRESS.carries(stimulus):
                self._operate(now_us, Send(stimulus.name, stimulus.value))
            case Connect():
                self._actions.append(wires.PRESS.listen(self._wirings))
            case Cancel():
                for station in self._starts:
                    self._tell_sent(station)
                self._report(events.Cancel(self.spec.line, self.spec.name, list(self._starts)))
                self._starts.clear()
                self._cancelled = True
            case _:
                raise TypeError(f"an office has nothing to take {stimulus}")

    def _resume(self, now_us: int, resume: Resume) -> None:
        for kind, station, name in resume.relays:
            (self._levers if kind == "lever" else self._lamps).add((station, name))

    def _tell_sent(self, station: str) -> None:
        """Its start is stored no longer, as whoever pressed the button can see."""
        if self._wirings[station].plant:
            self._actions.append(wires.SENT(station, None))

    def _flip_lamp(self, station: str, name: str) -> None:
        self._lamps ^= {(station, name)}
        value = (station, name) in self._lamps
        self._report(events.Indication(self.spec.line, station, name, value))
        if self._wirings[station].plant:
            self._actions.append(wires.LAMP((station, name), value))

    def _lose_power(self) -> None:
        for lamp in sorted(self._lamps):
            self._flip_lamp(*lamp)
        self._unanswered.clear()

    def _regain_power(self, now_us: int) -> None:
        for station in self._wirings:
            self._store_start(now_us, station)

    def _read_functions(self, station: str) -> tuple[str, list[bool]]:
        self._cancelled = False
        wiring = self._wirings[station]
        return wiring.address, [(station, name) in self._levers for name in wiring.controls]

    def _deliver(self, delivered: Delivered) -> None:
        if wiring := self._called.get(delivered.address):
            for name, value in delivered.named(wiring.indications):
                if value != ((wiring.station, name) in self._lamps):
                    self._flip_lamp(wiring.station, name)

    def _hear(self, now_us: int, whole: Whole) -> None:
        kind, address, _ = whole.code
        station = self._called[address].station if address in self._called else None
        self._report(events.Code(self.spec.line, kind, address, whole.steps, station))
        if kind == "indication" and station in self._unanswered:
            self._unanswered.remove(station)
            if station == self._awaited:
                self._held_until_us = 0

    def _end_attempt(self, now_us: int, attempt: Attempt, sent: bool) -> None:
        if sent and self.spec.profile.layout.answers:
            if attempt.station not in self._unanswered:
                self._unanswered.append(attempt.station)
            self._awaited, self._timing = attempt.station, True
            self._held_until_us = now_us + self.spec.profile.timing.answer_wait_us
        elif not (sent or self._cancelled):
            self._keep_start(attempt)
        if attempt.station not in self._starts:
            self._tell_sent(attempt.station)

    def _alarm_us(self) -> int:
        if not self._unanswered:
            self._timing = False
            return NEVER
        return min(self.coder.on_since_us + self.spec.profile.timing.no_answer_us, NEVER)

    def _time_out(self, now_us: int) -> None:
        for station in self._unanswered:
            self._report(events.NoAnswer(self.spec.line, self.spec.name, station))
        self._unanswered.clear()
        self._held_until_us = 0
