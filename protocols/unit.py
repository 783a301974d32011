"""What the office's code unit and a station's have in common: a coder, and stored starts."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Final, NamedTuple

from mypy_extensions import mypyc_attr

from protocols import events
from protocols.coder import Delivered, DroppedOut, Whole
from protocols.frames import Frame
from protocols.messages import (
    NEVER,
    Action,
    Answer,
    Condition,
    Contact,
    Doze,
    Edge,
    Resume,
    Rouse,
    Stimulus,
    UnitSpec,
)
from protocols.system import system_of

_CONTACTS: Final = [[Contact(holding, False), Contact(holding, True)] for holding in (False, True)]
_LET_GO: Final = Contact(holding=False)
_DOZE: Final = Doze()


class Attempt(NamedTuple):
    station: str
    stored_us: int
    began_us: int


@mypyc_attr(allow_interpreted_subclasses=True)
class CodeUnit(ABC):
    """A node on a line. It keeps each start until a whole code has gone out for it."""

    def __init__(self, spec: UnitSpec, outgoing: Frame, address: str | None) -> None:
        self.spec = spec
        self.coder = system_of(spec.profile).coder(address)
        self._outgoing = outgoing
        self._sender = spec.line, spec.name, outgoing.kind
        self._starts: dict[str, int] = {}  # station -> when it was stored, oldest first
        self._attempt: Attempt | None = None
        self._held_until_us = 0  # no code starts before this
        self._timing = False  # whether `_alarm_us` may be other than NEVER
        self._holding = self._reversing = False  # as the hub was last told
        self._actions: list[Action] = []

    def step(self, now_us: int, stimuli: Sequence[Stimulus]) -> Answer:
        coder = self.coder
        for stimulus in stimuli:
            if type(stimulus) is Edge:
                coder.edge(now_us, stimulus.on, stimulus.reversed)
            elif type(stimulus) is Rouse:
                coder.rouse(stimulus.on_since_us, stimulus.began_us, stimulus.reversed)
            elif type(stimulus) is Condition:
                self._take_condition(now_us, stimulus)
            elif type(stimulus) is Resume:
                self._actions.append(_LET_GO)  # the last unit may have been holding
                self._resume(now_us, stimulus)
            else:
                self._operate(now_us, stimulus)
        if now_us >= coder.due_us:
            coder.tick(now_us)
        if coder.outcomes:
            self._take_outcomes(now_us)
        due_us = NEVER
        if self._timing and now_us >= (due_us := self._alarm_us()):
            self._time_out(now_us)
            due_us = self._alarm_us()
        if self._starts:
            if now_us >= (start_us := self._start_us()):
                self._start(now_us)
            elif start_us < due_us:
                due_us = start_us
        elif coder.due_us == NEVER and coder.may_doze():
            self._actions.append(_DOZE)
        if coder.due_us < due_us:
            due_us = coder.due_us
        if coder.holding != self._holding or coder.reversing != self._reversing:
            self._holding, self._reversing = coder.holding, coder.reversing
            self._actions.append(_CONTACTS[coder.holding][coder.reversing])
        if not (actions := self._actions):
            return (), due_us
        self._actions = []
        return actions, due_us

    def waits_only_for_its_coder(self) -> bool:
        """Whether no timer of its own can run out within a code."""
        timing = self.spec.profile.timing
        # An office's wait for an answer begins afresh at each edge.
        return not self._timing or (
            self.spec.role == "office" and timing.no_answer_us > timing.reset_us
        )

    @abstractmethod
    def _operate(self, now_us: int, stimulus: Stimulus) -> None:
        """Take a lever, a button or an input."""

    @abstractmethod
    def _resume(self, now_us: int, resume: Resume) -> None: ...

    @abstractmethod
    def _lose_power(self) -> None:
        """Let the stick relays drop."""

    @abstractmethod
    def _regain_power(self, now_us: int) -> None: ...

    @abstractmethod
    def _read_functions(self, station: str) -> tuple[str, list[bool]]:
        """The address and the functions of the code that is about to start."""

    @abstractmethod
    def _deliver(self, delivered: Delivered) -> None: ...

    @abstractmethod
    def _hear(self, now_us: int, whole: Whole) -> None:
        """A whole code has passed: the unit's own, or one that it follows."""

    @abstractmethod
    def _end_attempt(self, now_us: int, attempt: Attempt, sent: bool) -> None: ...

    @abstractmethod
    def _alarm_us(self) -> int:
        """When to call `_time_out`."""

    @abstractmethod
    def _time_out(self, now_us: int) -> None: ...

    def _take_condition(self, now_us: int, condition: Condition) -> None:
        before, self.coder.condition = self.coder.condition, condition
        if condition.dead and not before.dead:
            self.coder.halt()
            self._take_outcomes(now_us)
        if condition.unpowered and not before.unpowered:
            self._lose_power()
        elif before.unpowered and not condition.unpowered:
            self._regain_power(now_us)

    def _report(self, event: events.Event) -> None:
        self._actions.append(event)

    def _store_start(self, now_us: int, station: str) -> None:
        if station not in self._starts:
            self._starts[station] = now_us
            self._report(events.Start(*self._sender, station))

    def _keep_start(self, attempt: Attempt) -> None:
        """Put an interrupted start back, at the head of those that wait."""
        self._starts.pop(attempt.station, None)
        self._starts = {attempt.station: attempt.stored_us, **self._starts}

    def _start_us(self) -> int:
        if self._attempt or self.coder.condition.dead or self.coder.locked_out:
            return NEVER
        free_us = self.coder.free_us
        return free_us if free_us > self._held_until_us else self._held_until_us

    def _start(self, now_us: int) -> None:
        station = next(iter(self._starts))
        self._attempt = Attempt(station, self._starts.pop(station), now_us)
        steps = self._outgoing.build(*self._read_functions(station))
        self.coder.start(now_us, steps)
        self._report(events.Sending(*self._sender, station, steps))

    def _take_outcomes(self, now_us: int) -> None:
        for outcome in self.coder.outcomes:
            if isinstance(outcome, Delivered):
                self._deliver(outcome)
            elif isinstance(outcome, Whole):
                self._hear(now_us, outcome)
                if outcome.own:
                    attempt = self._take_attempt()
                    delay = (now_us - attempt.stored_us) / 1e6
                    self._report(events.Sent(*self._sender, attempt.station, delay))
                    self._end_attempt(now_us, attempt, sent=True)
            elif isinstance(outcome, DroppedOut):
                attempt, step, reason = self._take_attempt(), outcome.step, outcome.reason
                self._report(events.Dropout(*self._sender, attempt.station, step, reason))
                self._end_attempt(now_us, attempt, sent=False)
            else:
                spec, reason, steps = self.spec, outcome.reason, outcome.steps
                self._report(events.Rejected(spec.line, spec.name, spec.role, reason, steps))
        self.coder.outcomes.clear()

    def _take_attempt(self) -> Attempt:
        attempt, self._attempt = self._attempt, None
        assert attempt, "the coder sends only what it was given"
        return attempt
