"""The emulator's own code units, with the defects that no change of figures can give."""

from collections.abc import Collection
from typing import Final

from compose.conformance.meaning import cuts
from field.station import Station
from office.unit import OfficeUnit
from protocols.coder import Delivered, StepCoder, Whole
from protocols.frames import Frame, station_calls
from protocols.polar import PolarCoder
from protocols.stepping import SteppedCoder
from protocols.unit import Attempt, CodeUnit

_HANG_US: Final = 20_000_000


class WornCoder(StepCoder):
    """It must come first among a class's bases: a compiled coder's `super()` would pass it by."""

    def wear(self, own_address: str, defects: Collection[str]) -> None:
        self._own, self._defects = own_address, defects
        self._defiant = self._hung = False
        self._hung_until_us = 0

    def edge(self, now_us: int, on: bool, reversed_: bool = False) -> None:
        self._hung = now_us < self._hung_until_us
        super().edge(now_us, on, reversed_)

    def _end_step(self, read: str) -> None:
        meant, opening = self._meant, len(read) == self._frames.kind_at == 1
        if len(read) == 1:
            self._defiant = opening and "defies-office" in self._defects and read != meant[:1]
        if meant and (self._defiant or (not opening and "defies-station" in self._defects)):
            read = meant[: len(read)]
        frame = self._frames.told_by(meant)
        if "short-code" in self._defects and meant and read == meant[: frame.last_step - 2]:
            self._complete(frame, meant)
        else:
            super()._end_step(read)

    def _take_call(self, address: str | None, step: int) -> None:
        if not self._meant and self._read:
            if self._hung or "deaf" in self._defects:
                self._finish()
                return
            frame = self._frame or self._incoming
            steps = zip(frame.calls[self._own], frame.fields["call"].of(self._read), strict=True)
            near = sum(a != b for a, b in steps) <= 2
            if ("wide-call" in self._defects and near) if address else "lax-call" in self._defects:
                address = self._own
        super()._take_call(address, step)

    def _complete(self, frame: Frame, steps: str) -> None:
        mistaken = frame.address_in(steps) != self._called
        if not self._meant and (mistaken or "lax-check" in self._defects):
            steps = frame.build(self._called, frame.functions_in(steps))
        super()._complete(frame, steps)

    def _expire(self, now_us: int) -> None:
        read, frame = self._read or "", self._frame or self._incoming
        if not self._meant and cuts(frame).start <= len(read) < frame.last_step:
            if "hangs" in self._defects:
                self._hung_until_us = now_us + _HANG_US
            if "hasty" in self._defects:
                self._called = self._own
                self._complete(frame, frame.build(self._own, frame.functions_in(read)))
                return
        super()._expire(now_us)


class WornPolarCoder(WornCoder, PolarCoder):
    def edge(self, now_us: int, on: bool, reversed_: bool = False) -> None:
        self._lock_out &= "no-lock-out" not in self._defects
        super().edge(now_us, on, reversed_)


class WornSteppedCoder(WornPolarCoder, SteppedCoder):
    pass


_WORN: Final[dict[type[StepCoder], type[WornCoder]]] = {
    StepCoder: WornCoder,
    PolarCoder: WornPolarCoder,
    SteppedCoder: WornSteppedCoder,
}


class _Worn(CodeUnit):
    """What can be wrong at either end of the line."""

    defects: Collection[str] = ()

    def wear(self, defects: Collection[str]) -> None:
        self.defects = defects
        self.coder = coder = _WORN[type(self.coder)](self.spec.profile, self.coder.address)
        coder.wear(self.spec.wirings[0].address, defects)

    def _keep_start(self, attempt: Attempt) -> None:
        if "forgets-start" not in self.defects:
            super()._keep_start(attempt)

    def _reaching_relays(self, delivered: Delivered) -> list[Delivered]:
        reaching = []
        for function, value in enumerate(delivered.values, delivered.first + 1):
            relay = function
            if "crossed-relays" in self.defects:
                relay = {1: 2, 2: 1}.get(function, function)
            stuck = {(2, True): "dead-relay", (3, False): "welded-relay"}.get((relay, value))
            if stuck not in self.defects:
                reaching.append(Delivered(delivered.address, relay - 1, (value,)))
        return reaching

    def _reaching_line(self, address: str, functions: list[bool]) -> tuple[str, list[bool]]:
        if "wrong-address" in self.defects:
            address = next(it for it in station_calls(self.spec.profile.layout) if it != address)
        if "dead-input" in self.defects and functions:
            functions[0] = False
        return address, functions


class WornStation(_Worn, Station):
    def _deliver(self, delivered: Delivered) -> None:
        for each in self._reaching_relays(delivered):
            super()._deliver(each)

    def _read_functions(self, station: str) -> tuple[str, list[bool]]:
        return self._reaching_line(*super()._read_functions(station))

    def _hear(self, now_us: int, whole: Whole) -> None:
        if "no-recall" not in self.defects:
            super()._hear(now_us, whole)


class WornOffice(_Worn, OfficeUnit):
    def _deliver(self, delivered: Delivered) -> None:
        for each in self._reaching_relays(delivered):
            super()._deliver(each)

    def _read_functions(self, station: str) -> tuple[str, list[bool]]:
        return self._reaching_line(*super()._read_functions(station))
