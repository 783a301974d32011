"""Pauses, steps and speeds a live run. Only the waiting changes, so the history cannot."""

from typing import Any, Final

from codeline.errors import Problem, Unusable
from codeline.pace import Pace
from codeline.records import Record, Relays
from compose.simulation.run import Run

_LONGEST_STEP_US: Final = 60_000_000  # on a quiet line


class Timekeeper:
    def __init__(self, run: Run, pace: Pace) -> None:
        self._run, self._pace = run, pace
        self._stepping = False
        self._stamped_us = 0
        real = [unit.name for unit in run.network.gateways.values()]
        self._fixed = f"'{real[0]}' is a real unit, which keeps only real time" if real else None
        if run.network.outdoor_bindings:
            self._fixed = self._fixed or "the railway is bound to a layout, whose trains go on"
        run.hub.listeners.append(self._listen)

    def clock(self) -> dict[str, Any]:
        pace, ended = self._pace, self._run.ended
        return {
            "t": pace.reached_us() / 1e6,
            "speed": pace.speed,
            "paused": pace.paused or ended is not None,
            "ended": ended,
            "fixed": self._fixed,
        }

    def change(self, paused: bool | None, speed: float | None, step: bool) -> dict[str, Any]:
        """Pause, step or set the speed. In the reply, `moving` is true until the clock stops."""
        pace = self._pace
        if paused is not None or speed or step:
            if self._fixed:
                raise Unusable(Problem(None, self._fixed, "Leave the clock as it is."))
            paused = step or (pace.paused if paused is None else paused)
            pace.hold(pace.reached_us() + _LONGEST_STEP_US * step)
            pace.speed, self._stepping = speed or pace.speed, step
            if not paused:
                pace.resume()
        return {"clock": self.clock(), "moving": pace.paused and not pace.at_a_stand}

    def stamp(self) -> int:
        """The time for something from outside, which must be put on the agenda at once.

        During a pause, the clock is let go on as far as that.
        """
        pace = self._pace
        # Never in an instant that has begun: a replay could not put it in the same round.
        # Nor before the last stamp, or a detector's two changes could swap places.
        at_us = max(pace.reached_us(), self._run.hub.now_us + 1, self._stamped_us)
        self._stamped_us = at_us
        if pace.paused:
            self._stepping = self._stepping and not pace.at_a_stand
            pace.hold(max(pace.now_us(), at_us))
        pace.interrupt()
        return at_us

    def _listen(self, record: Record) -> None:
        if self._stepping and type(record) is Relays:
            self._stepping = False
            self._pace.hold(record.at_us)
