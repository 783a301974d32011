"""What a change in the DC circuit does to the voice circuit.

By the compensation theorem, whatever changes across the pair acts as a step of current into the
new circuit: the difference in what it drives, at the voltage that was there before.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from codeline.telephone.pair import Pair


class Jolt(NamedTuple):
    mile: float
    amperes: float
    unit: int | None = None  # the code unit behind whose filter it is


def jolts(old: Pair, new: Pair) -> Iterator[Jolt]:
    if old == new:
        return
    for unit, mile in enumerate(new.unit_miles):
        (old_s, old_a), (new_s, new_a) = _norton(old, unit), _norton(new, unit)
        if (old_s, old_a) != (new_s, new_a):
            yield Jolt(mile, new_a - old_a - (new_s - old_s) * _volts(old, mile), unit)
    before, after = old.strays(), new.strays()
    for mile in sorted(before.keys() | after.keys()):
        (old_s, old_a), (new_s, new_a) = before.get(mile, (0, 0)), after.get(mile, (0, 0))
        if (old_s, old_a) != (new_s, new_a):
            yield Jolt(mile, new_a - old_a - (new_s - old_s) * _volts(old, mile))


def _norton(pair: Pair, unit: int) -> tuple[float, float]:
    siemens = pair.unit_s(unit)
    return siemens, 0.0 if unit else pair.circuit.battery_v * siemens


def _volts(pair: Pair, mile: float) -> float:
    """Read from a station's relay; where there is none, from one put there as a voltmeter."""
    circuit = pair.circuit
    if mile not in circuit.station_miles:
        circuit = replace(circuit, station_miles=(*circuit.station_miles, mile))
    relays_a = circuit.solve(pair.contacts).relays_a
    return relays_a[circuit.station_miles.index(mile)] * circuit.branch_ohm
