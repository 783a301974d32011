"""The coder of a line on which the office makes every step.

A station with something to say shunts the resting line for a moment. The office takes that for the
start of a gap, holds the line off itself, and then sends a pulse for each step of an indication.
The station sends a mark by cutting a pulse short, and lets go again in the gap that follows:

    office's contact   ‾‾‾‾|___|‾‾‾‾‾|___|‾‾‾‾‾|___|‾‾‾‾‾|___|‾‾‾‾
    station's          ‾‾‾|__|‾‾‾‾‾‾‾‾‾‾‾‾‾|_____|‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
    the line           ‾‾‾|____|‾‾‾‾‾|___|‾|_______|‾‾‾‾‾|___|‾‾‾‾
                      request   space    mark       space

So every relay sees every pulse begin, and a mark beats a space as off beats on. A control is either
timed steps, as `coder` makes them, or pulses whose polarities carry it.
"""

from mypy_extensions import mypyc_attr

from protocols.frames import LONG, MARK, NORMAL, REVERSED, SHORT, SPACE
from protocols.messages import NEVER
from protocols.polar import PolarCoder
from protocols.profile import Profile


@mypyc_attr(allow_interpreted_subclasses=True)
class SteppedCoder(PolarCoder):
    def __init__(self, profile: Profile, address: str | None = None) -> None:
        super().__init__(profile, address)
        self._polar_controls = self._frames.control.pulsed
        self._release_us = NEVER  # when it lets go, once it has held
        self._next_step = 1

    def tick(self, now_us: int) -> None:
        super().tick(now_us)
        if self.holding and self._move_us == NEVER and self._read is not None and self._in_pulses():
            self._move_at(self._release_us)
            self.reversing = self._reverses(self._next_step)

    def _in_pulses(self) -> bool:
        """Where controls are timed, so is the first step of every code."""
        return self._frame.pulsed if self._frame else self._polar_controls

    def _end_span(self, before: str, length: str) -> None:
        """A gap is no step."""
        if not self._in_pulses():
            self._end_step(before + length)
        elif self.on_since_us != NEVER:
            if self._frame is self._frames.indication:
                self._end_step(before + (SPACE if length == LONG else MARK))
            else:
                self._end_step(before + (REVERSED if self.locked_out else NORMAL))

    def _begin_step(self, now_us: int, step: int) -> None:
        if self._frame and not self._frame.pulsed:
            super()._begin_step(now_us, step)
            return
        if self._tuned_to is not self.condition:
            self._tune()
        self._expiry_us = now_us + self._timing.reset_us
        if self.on_since_us != NEVER:
            self._begin_pulse(now_us, step)
        elif step == 1:
            self._open(now_us)
        else:
            self._move_at(self._move_us if self._meant or self._drives() else NEVER)

    def _open(self, now_us: int) -> None:
        """The first gap. Whoever began it, the office ends it."""
        self._long_from_us = now_us + self._long_after_us[1]
        gap_us = self._left_of(self._timing.between_pulses_us)
        if self.address is not None:
            request_us = min(gap_us, self._left_us[1][SHORT]) // 2
            self._move_at(now_us + request_us if self._meant else NEVER)
            return
        kind = self._meant[:1] or self._frames.indication.kind_step
        self.holding, self.reversing = True, self._reverses(1)
        self._move_at(now_us + (gap_us if self._polar_controls else self._left_us[1][kind]))

    def _begin_pulse(self, now_us: int, step: int) -> None:
        self._long_from_us = now_us + self._long_after_us[0]
        self.holding, self._next_step = False, step + 1
        short_us, pulse_us, _ = self._timing.lengths(2)
        gap_us, hold_us = self._timing.between_pulses_us, NEVER
        if self._drives() and step <= (self._frame or self._incoming).last_step:
            hold_us = now_us + self._left_of(pulse_us)
            self._release_us = hold_us + round(gap_us * self.condition.skew)
        elif self._meant[step - 1 : step] == MARK:
            hold_us = now_us + self._left_of(short_us)
            self._release_us = now_us + self._left_of(pulse_us + gap_us // 2)
        else:
            self.reversing = False
        self._move_at(hold_us)

    def _drives(self) -> bool:
        """Whether this is the office, in its own control or in anyone's indication."""
        in_anothers_control = self._frame is self._frames.control and not self._meant
        return self.address is None and not in_anothers_control

    def _reverses(self, step: int) -> bool:
        """Whether the office reverses the line for this step's pulse."""
        if not self._drives() or step > (self._frame or self._incoming).last_step:
            return False
        if self._meant:
            return self._meant[step - 1] == REVERSED
        if self._polar_controls:  # driving pulses alternate
            return (self._incoming.kind_step == REVERSED) == (step % 2 == 1)
        return self._lock_out

    def _move_at(self, at_us: int) -> None:
        self._move_us, self.due_us = at_us, min(at_us, self._expiry_us)

    def _finish(self) -> None:
        super()._finish()
        self.holding = False
