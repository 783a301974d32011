"""The step coder: edges in, steps and codes out. Office and field use the same one.

The line rests on. A code is a run of steps, odd ones off and even ones on, and each edge of the
unit's own line relay ends one step and begins the next.

A coder always reads the line, and sending is only an addition to that: the sender holds the line
off through each odd step, and breaks in to end each even one. When a step reads otherwise than it
was meant, someone else held the line longer or broke in sooner, so the sender drops out and just
goes on reading. That is all the arbitration there is.

Between codes, and after one that is bad or is for another unit, edges mean nothing until the line
has been on for the reset time.

`polar` and `stepping` build on this for the codes that reverse the line, or that the office steps.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

from mypy_extensions import mypyc_attr

from protocols.frames import LONG, SHORT, STEP_WORDS, BadCode, Code, Frame, frames_of
from protocols.messages import HEALTHY, NEVER, Condition
from protocols.profile import Profile


@dataclass(slots=True)  # one is made at each step, and a frozen one takes three times as long
class Delivered:
    """Function steps are handed to the relays that they work; `first` counts from 0."""

    address: str
    first: int
    values: tuple[bool, ...]

    def named(self, names: tuple[str | None, ...]) -> Iterator[tuple[str, bool]]:
        """The values that are wired to something, with their names."""
        for function, value in enumerate(self.values, self.first):
            if function < len(names) and (name := names[function]) is not None:
                yield name, value


@dataclass(slots=True)
class Whole:
    code: Code
    steps: str
    own: bool


@dataclass(frozen=True, slots=True)
class Rejected:
    reason: str
    steps: str


@dataclass(frozen=True, slots=True)
class DroppedOut:
    reason: str
    step: int


Outcome = Delivered | Whole | Rejected | DroppedOut

_LONG_AGO: Final = -NEVER


@mypyc_attr(allow_interpreted_subclasses=True)
class StepCoder:
    """With an address this is a station's coder, which follows only controls that call it.

    Without one it is the office's, which follows every code and is delivered the indications.
    The owner works its contact to match `holding`, and takes what gathers in `outcomes`.
    """

    def __init__(self, profile: Profile, address: str | None = None) -> None:
        self.address = address
        self.condition: Condition = HEALTHY
        self.holding = False
        self.reversing = False  # only an office does
        self.locked_out = False  # it may not start, however long the line has rested
        self.outcomes: list[Outcome] = []
        self.due_us = NEVER  # when `tick` must next be called
        self.free_us = 0  # when the line will have rested enough to start on
        self.on_since_us = _LONG_AGO  # NEVER while the line is off

        self._timing = timing = profile.timing
        self._frames = frames = frames_of(profile.layout)
        self._rest_us = timing.office_rest_us if address is None else timing.station_rest_us
        self._reset_us = timing.reset_us
        self._incoming = frames.indication if address is None else frames.control

        self._meant = ""  # the code being sent
        self._read: str | None = None  # the steps so far of the code being followed
        self._frame: Frame | None = None  # known once the kind has been read
        self._called = ""
        self._long_from_us = NEVER  # when the present step becomes a long one
        self._move_us = NEVER  # when the sender ends the present step
        self._expiry_us = NEVER  # when waiting for the next edge ends
        self._tune()

    @property
    def sending(self) -> bool:
        return bool(self._meant)

    @property
    def read(self) -> str | None:
        """The steps so far of the code that it is following, if there is one."""
        return self._read

    def start(self, now_us: int, steps: str) -> None:
        """Begin to send. Not before `free_us`."""
        self._meant = steps
        self.holding = True
        self.free_us = NEVER
        self.due_us = self._expiry_us = now_us + self._reset_us

    def edge(self, now_us: int, on: bool, reversed_: bool = False) -> None:
        """The unit's line relay has picked up or dropped away."""
        if now_us >= self._expiry_us:
            self._expire(now_us)
        if self._read is not None:
            self._end_span(self._read, LONG if now_us >= self._long_from_us else SHORT)
        elif not on and (self._meant or now_us - self.on_since_us >= self._reset_us):
            self._read = None if self.condition.dead else ""
        if on:
            self.on_since_us, self.free_us = now_us, now_us + self._rest_us
        else:
            self.on_since_us = self.free_us = NEVER
        if self._read is not None:
            self._begin_step(now_us, len(self._read) + 1)

    def rouse(self, on_since_us: int, began_us: int | None, reversed_: bool = False) -> None:
        """In place of the edges that it missed while it dozed."""
        if began_us is None:
            self.on_since_us = on_since_us
            self.free_us = NEVER if on_since_us == NEVER else on_since_us + self._rest_us
        else:
            self.on_since_us = _LONG_AGO
            self.edge(began_us, on=False)

    def may_doze(self) -> bool:
        """It is a station's, follows no code, and would read a first step as the profile says."""
        return self.address is not None and self.condition.timing_relay == 1 and self._read is None

    def quiet_edges(self) -> int:
        """How many more edges of another's code will decide nothing, however long its steps are."""
        read, frame = self._read, self._frame
        if read is None or frame is None:
            return 0
        if len(read) < frame.last_call_step:
            return frame.last_call_step - len(read) - 1
        delivers = frame.progressive and frame is self._incoming
        return 0 if delivers else max(frame.last_step - len(read) - 1, 0)

    def tick(self, now_us: int) -> None:
        if now_us >= self._expiry_us:
            self._expire(now_us)
        elif now_us >= self._move_us:
            self.holding = not self.holding
            self._move_us, self.due_us = NEVER, self._expiry_us

    def halt(self) -> None:
        """The unit has died, in the middle of whatever it was doing."""
        if self._meant:
            self._drop_out("unit is dead", len(self._read or "") + 1)
        self.free_us = min(self.on_since_us + self._rest_us, NEVER)
        self._finish()

    def _begin_step(self, now_us: int, step: int) -> None:
        if self._tuned_to is not self.condition:
            self._tune()
        frame, odd = self._frame, step % 2
        self._long_from_us = now_us + self._long_after_us[odd]
        self.due_us = self._expiry_us = now_us + self._reset_us
        self._move_us = NEVER
        if frame is not None and step > frame.last_step:
            self.holding = False
            if frame.closing_step:
                self.due_us = self._expiry_us = min(self._expiry_us, self._long_from_us)
        elif self._meant:
            self.holding = odd == 1
            self._move_us = now_us + self._left_us[odd][self._meant[step - 1]]
            if self._move_us < self.due_us:
                self.due_us = self._move_us

    def _tune(self) -> None:
        """Work out the lengths of even and odd steps for the unit's present condition."""
        self._tuned_to, factor = self.condition, self.condition.timing_relay
        both = self._timing.lengths(2), self._timing.lengths(1)
        self._long_after_us = [round(lengths.long_from_us * factor) for lengths in both]
        self._left_us = [
            {SHORT: self._left_of(lengths.short_us), LONG: self._left_of(lengths.long_us)}
            for lengths in both
        ]

    def _left_of(self, length_us: int) -> int:
        """An edge reaches us a relay delay late, so as much of the step has gone already."""
        sent_us = round(length_us * self.condition.skew) + self.condition.extra_us
        return max(sent_us - self._timing.relay_delay_us, 0)

    def _end_span(self, before: str, length: str) -> None:
        """An edge has ended a long or a short span. In a timed code, that is a step."""
        self._end_step(before + length)

    def _end_step(self, read: str) -> None:
        self._read, step = read, len(read)
        if (frame := self._frame) is None:
            if step == self._frames.kind_at:
                self._frame = self._frames.told_by(read)
            frame = self._frame or self._incoming
        if step > frame.last_step:
            self._fail("short closing step" if frame.closing_step else "too many steps", step)
            return
        if self._meant and read != self._meant[:step]:
            self._drop_out(f"read {STEP_WORDS[read[-1]]}", step)
        if self.address is not None and not (self._meant or self._listening()):
            self._finish()
        elif step == frame.last_call_step:
            self._take_call(frame.address_in(read), step)
        if self._frame is self._incoming and step in frame.delivering_steps:
            first, values = frame.delivered_by(read)
            self.outcomes.append(Delivered(self._called, first, values))

    def _take_call(self, address: str | None, step: int) -> None:
        if address is None:
            self._fail("invalid station call", step)
        elif self._meant or self.address in (None, address):
            self._called = address
        else:
            self._finish()

    def _expire(self, now_us: int) -> None:
        read, frame = self._read, self._frame
        if read is None:
            self._drop_out("line did not follow", 1)
            self.free_us = now_us + self._rest_us
            self._finish()
        elif self.on_since_us == NEVER:
            self._fail("line stayed off", len(read) + 1)
        elif (
            frame
            and len(read) == frame.last_step
            and (now_us >= self._long_from_us or not frame.closing_step)
        ):
            self._complete(frame, read + frame.closing_step)
        else:
            self._fail("line stayed on", len(read) + 1)

    def _complete(self, frame: Frame, steps: str) -> None:
        try:
            code = frame.parse(steps)
        except BadCode as error:
            self._fail(str(error), frame.last_step)
            return
        self.outcomes.append(Whole(code, steps, own=bool(self._meant)))
        if frame is self._incoming and not frame.progressive:
            self.outcomes.append(Delivered(code.address, 0, code.functions))
        self._meant = ""
        self._finish()

    def _fail(self, reason: str, step: int) -> None:
        if self._meant:
            self._drop_out(reason, step)
        if self._listening():
            self.outcomes.append(Rejected(reason, self._read or ""))
        self._finish()

    def _listening(self) -> bool:
        """Whether the code on the line may be for this unit. Indications are for no station."""
        return self.address is None or self._frame is not self._frames.indication

    def _drop_out(self, reason: str, step: int) -> None:
        self.outcomes.append(DroppedOut(reason, step))
        self._meant = ""
        self.holding = False

    def _finish(self) -> None:
        self._read = self._frame = None
        self.due_us = self._move_us = self._expiry_us = NEVER
