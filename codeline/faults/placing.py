"""When a fault is on: by the clock, at random times, or with a code or a step."""

from collections.abc import Callable

from codeline.chance import Chance
from codeline.faults.base import Fault, Step
from codeline.hub import Hub, Turn
from protocols import events
from protocols.messages import NEVER

_NO_LINE = -1
_HOUR_US = 3_600_000_000


class Armed:
    """One fault on one unit or line. It is the `Firing` that the fault's own methods are given."""

    def __init__(
        self,
        fault: Fault,
        name: str,
        node: int,
        hub: Hub,
        stream: Callable[[str], Chance],
        apply: Callable[["Armed"], None],
    ) -> None:
        self.declared = self.fault = fault  # the second has the values of the latest firing
        self.name, self.node, self.chance = name, node, stream("")
        # A stream of their own, so that drawing a value does not change when the fault fires.
        self._values = stream("/values") if fault.has_draws else None
        self.line, self.bit = hub.taps[node] if node < len(hub.taps) else (_NO_LINE, 0)
        self.on = False
        self.level = 0.0
        self.fired = 0
        self.spent = False
        self._hub = hub
        self._apply = apply
        self._began_us = 0

        from_us = max(fault.from_us, hub.now_us)
        if fault.to_us is not None:
            hub.at(max(fault.to_us, from_us), Turn.FAULT, self.clear)
        if fault.rate:
            self._await_next(from_us)
        elif not fault.occasion:
            hub.at(from_us, Turn.FAULT, self._fire)

    def clear(self) -> None:
        self._mend()
        self.spent = True

    def see(self, step: Step | None) -> None:
        """A step begins on its line, or with None a code is over."""
        fault = self.fault
        if not fault.lasting and (fault.occasion == "step" or (fault.occasion and step is None)):
            self._mend()
        if step is None or (fault.of_sender and not step.senders & self.bit):
            return
        if self._is_due(step):
            self._fire()
        if self.on:
            fault.at_step(self, step)

    def age_us(self) -> int:
        return self._hub.now_us - self._began_us

    def set_level(self, level: float) -> None:
        if level != self.level:
            self.level = level
            self._apply(self)

    def later(self, after_us: float, action: Callable[[], None]) -> None:
        fired = self.fired

        def if_still_on() -> None:
            if self.on and self.fired == fired:
                action()

        self._hub.at(self._hub.now_us + max(round(after_us), 1), Turn.FAULT, if_still_on)

    def _is_due(self, step: Step) -> bool:
        fault = self.fault
        return (
            (fault.occasion == "step" or (fault.occasion == "code" and step.number == 1))
            and self._hub.now_us >= fault.from_us
            and fault.code in (None, step.code)
            and fault.step in (None, step.number)
            and fault.during in (None, step.kind)
            and (fault.probability is None or self.chance.between(0, 1) < fault.probability)
        )

    def _await_next(self, after_us: int) -> None:
        def arrive() -> None:
            if not self.spent:
                self._fire()
                self._await_next(at_us)

        assert self.fault.rate
        at_us = after_us + 1 + round(self.chance.wait(_HOUR_US / self.fault.rate))
        if at_us < (self.fault.to_us or NEVER):
            self._hub.at(at_us, Turn.FAULT, arrive)

    def _fire(self) -> None:
        if self.spent:
            return
        self._mend()
        if self._values:
            self.fault = self.declared.drawn(self._values)
        self.on, self.level, self._began_us = True, 1.0, self._hub.now_us
        self.fired += 1
        self._report("on")
        self.fault.begin(self)
        self._apply(self)
        if self.fault.on_for_us:
            self.later(self.fault.on_for_us, self._mend)

    def _mend(self) -> None:
        if self.on:
            self.on, self.level = False, 0.0
            self._report("off")
            self._apply(self)

    def _report(self, state: events.OnOff) -> None:
        line = None if self.line == _NO_LINE else self._hub.lines[self.line].name
        self._hub.report(events.Fault(self.fault.kind, state, self.name, self.fault.effect(), line))
