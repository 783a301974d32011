"""A field station: control relays that the office works, and inputs that it reports."""

from collections.abc import Mapping

from mypy_extensions import mypyc_attr

from field.cutout import ThermalCutout
from protocols import events, wires
from protocols.coder import Delivered, Whole
from protocols.frames import frames_of
from protocols.messages import (
    NEVER,
    Condition,
    Connect,
    FlipInput,
    Repeat,
    Resume,
    SetInputs,
    Stimulus,
    UnitSpec,
)
from protocols.unit import Attempt, CodeUnit


class StoredInput:
    """An input, with the changes that the office has not been told of.

    A code carries the oldest of them, so a fast train on a short track circuit is reported even
    when it has gone before the line is free.
    """

    # One change on the line, and a brief change there and back behind it.
    _MOST_STORED = 3

    def __init__(self) -> None:
        self.value = False
        self.changes_us: list[int] = []

    def change(self, now_us: int) -> None:
        self.value = not self.value
        self.changes_us.append(now_us)
        if len(self.changes_us) > self._MOST_STORED:
            del self.changes_us[-2:]

    def to_send(self) -> bool:
        later_changes = len(self.changes_us) - 1
        return self.value != (later_changes > 0 and later_changes % 2 == 1)


@mypyc_attr(allow_interpreted_subclasses=True)
class Station(CodeUnit):
    def __init__(self, spec: UnitSpec) -> None:
        self._wirings = {wiring.station: wiring for wiring in spec.wirings}
        self._wiring = self._wirings[spec.name]
        super().__init__(spec, frames_of(spec.profile.layout).indication, self._wiring.address)
        self._controls = {name: False for name in self._wiring.controls if name is not None}
        self._inputs = {
            name: StoredInput() for name in self._wiring.indications if name is not None
        }
        self._carried: list[StoredInput] = []  # those with a change in the code being sent
        self._cutout = ThermalCutout(spec.profile.timing)
        self._cooled_us = NEVER

    def _operate(self, now_us: int, stimulus: Stimulus) -> None:
        false = self.coder.condition.false_inputs
        if type(stimulus) is FlipInput:
            self._set_inputs(now_us, {stimulus.name: not self._inputs[stimulus.name].value})
        elif wires.INPUT.carries(stimulus):
            _, name = stimulus.name
            self._set_inputs(now_us, {name: stimulus.value != (name in false)})
        elif type(stimulus) is Repeat:
            self._store_start(now_us, self.spec.name)
        elif type(stimulus) is SetInputs:
            values = stimulus.values
            self._set_inputs(now_us, {name: values[name] != (name in false) for name in values})
        elif type(stimulus) is Connect:
            inputs = ((self._wiring.plant or "", name) for name in self._inputs)
            self._actions.append(wires.INPUT.listen(inputs))
        else:
            raise TypeError(f"a station has nothing to take {stimulus}")

    def _resume(self, now_us: int, resume: Resume) -> None:
        for kind, _, name in resume.relays:
            if kind == "control":
                self._controls[name] = True
            else:
                self._inputs[name].value = True
        misread = next((wire.value for wire in resume.driven if wires.MISREAD.carries(wire)), ())
        self.coder.condition = Condition(false_inputs=misread)
        if not resume.dead:
            self._store_start(now_us, self.spec.name)

    def _take_condition(self, now_us: int, condition: Condition) -> None:
        flipped = set(condition.false_inputs) ^ set(self.coder.condition.false_inputs)
        if flipped:  # for whatever node takes over from this one
            self._actions.append(wires.MISREAD(self.spec.name, condition.false_inputs))
        super()._take_condition(now_us, condition)
        self.coder.address = self._wirings[condition.strapped_as or self.spec.name].address
        self._set_inputs(now_us, {name: not self._inputs[name].value for name in sorted(flipped)})

    def _lose_power(self) -> None:
        self._deliver(Delivered(self._wiring.address, 0, (False,) * len(self._wiring.controls)))

    def _regain_power(self, now_us: int) -> None:
        for stored in self._inputs.values():
            stored.changes_us.clear()
        self._store_start(now_us, self.spec.name)

    def _set_inputs(self, now_us: int, values: Mapping[str, bool]) -> None:
        changed = False
        for name, value in values.items():
            if value != self._inputs[name].value:
                self._inputs[name].change(now_us)
                self._report(events.Input(self.spec.line, self.spec.name, name, value))
                changed = True
        if changed:
            self._store_start(now_us, self.spec.name)

    def _read_functions(self, station: str) -> tuple[str, list[bool]]:
        self._carried = [stored for stored in self._inputs.values() if stored.changes_us]
        return self.coder.address or self._wiring.address, [
            name is not None and self._inputs[name].to_send() for name in self._wiring.indications
        ]

    def _deliver(self, delivered: Delivered) -> None:
        for name, value in delivered.named(self._wiring.controls):
            if self._controls[name] != value:
                self._controls[name] = value
                self._report(events.Control(self.spec.line, self.spec.name, name, value))
                if plant := self._wiring.plant:
                    self._actions.append(wires.CONTROL((plant, name), value))

    def _hear(self, now_us: int, whole: Whole) -> None:
        if not whole.own:
            self._report(events.Received(self.spec.line, self.spec.name, whole.steps))
            if plant := self._wiring.plant:
                self._actions.append(wires.CODE(plant, tuple(self._controls)))
            if self.spec.profile.layout.answers:
                self._store_start(now_us, self.spec.name)

    def _end_attempt(self, now_us: int, attempt: Attempt, sent: bool) -> None:
        if sent:
            for stored in self._carried:
                del stored.changes_us[0]
            untold_us = [each.changes_us[0] for each in self._inputs.values() if each.changes_us]
            if untold_us:
                self._store_start(min(untold_us), self.spec.name)
        else:
            self._keep_start(attempt)
        if self._cutout.trips(attempt.began_us, now_us):
            self._held_until_us = self._cooled_us = now_us + self.spec.profile.timing.cutout_for_us
            self._timing = True
            self._report(events.Cutout(self.spec.line, self.spec.name, "on"))

    def _alarm_us(self) -> int:
        return self._cooled_us

    def _time_out(self, now_us: int) -> None:
        self._cooled_us, self._timing = NEVER, False
        self._report(events.Cutout(self.spec.line, self.spec.name, "off"))
