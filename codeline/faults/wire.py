"""Faults of the pair of wires."""

from dataclasses import replace
from typing import Literal

from codeline.circuit import LEAKAGE_S_PER_MILE, Bridge, Circuit, Leak, Weather
from codeline.entry import Mile
from codeline.faults.base import WireFault
from codeline.quantities import Ohms


class Open(WireFault):
    """A broken wire. The stations beyond it lose the line; one at that very mile does not."""

    kind: Literal["open"]
    mile: Mile
    """Miles from the office."""

    def spoil(self, circuit: Circuit) -> Circuit:
        return replace(circuit, breaks=(*circuit.breaks, self.mile))


class Short(WireFault):
    """The two wires touch."""

    kind: Literal["short"]
    mile: Mile
    """Miles from the office."""
    resistance: Ohms = 0.0

    def spoil(self, circuit: Circuit) -> Circuit:
        return replace(circuit, bridges=(*circuit.bridges, Bridge(self.mile, self.resistance)))


class Leakage(WireFault):
    """Current leaks over the insulators."""

    kind: Literal["leakage"]
    weather: Weather
    """dry, wet or sleet."""

    def spoil(self, circuit: Circuit) -> Circuit:
        leak = Leak(0.0, circuit.length_miles, LEAKAGE_S_PER_MILE[self.weather])
        return replace(circuit, leaks=(*circuit.leaks, leak))
