"""The pair of wires as a DC circuit.

                 feed      contact        series resistance
    battery +---/\\/\\/\\/---o/ o-----+---/\\/\\/---+-----/\\/\\/---+
                                   :         relay, and     relay, and
                                leakage        shunt          shunt
            -----------------------+-----------+-------------+

It is a ladder, so it is solved in two passes with no matrix: from the far end inwards, reducing
all that lies beyond each post to one conductance, and then outwards, dividing the voltage down.
Between posts the leakage is spread evenly, as on a real pole line, and that has a closed form.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final, Literal, NamedTuple

Weather = Literal["dry", "wet", "sleet"]
WireType = Literal["copper-8", "copperweld-6"]

# Assumed.
LEAKAGE_S_PER_MILE: Final[dict[Weather, float]] = {"dry": 0.01e-6, "wet": 5e-6, "sleet": 20e-6}
# From wire tables: No. 8 copper, and No. 6 40 % Copperweld.
OHM_PER_LOOP_MILE: Final[dict[WireType, float]] = {"copper-8": 6.63, "copperweld-6": 10.64}

OFFICE: Final = 1  # in a mask of contacts or relays; station n, counted from 1, is bit n

_DEAD_SHORT_OHM: Final = 1e-6


class Bridge(NamedTuple):
    """Something across the pair."""

    mile: float
    ohm: float


class Leak(NamedTuple):
    from_mile: float
    to_mile: float
    s_per_mile: float


class Currents(NamedTuple):
    office_a: float
    relays_a: tuple[float, ...]


class _Post(NamedTuple):
    """A place where something is connected, and the span that leads outwards from it."""

    stations: tuple[int, ...]
    across_s: float
    broken: bool
    # The span's transmission matrix, [[a, b], [c, a]].
    a: float
    b: float
    c: float


@dataclass(frozen=True)
class Circuit:
    battery_v: float
    feed_ohm: float
    ohm_per_mile: float
    leakage_s_per_mile: float
    branch_ohm: float
    shunt_ohm: float
    length_miles: float
    station_miles: tuple[float, ...]
    breaks: tuple[float, ...] = ()  # each is just beyond whatever stands at its mile
    bridges: tuple[Bridge, ...] = ()
    leaks: tuple[Leak, ...] = ()

    def in_weather(self, weather: Weather) -> "Circuit":
        return replace(self, leakage_s_per_mile=LEAKAGE_S_PER_MILE[weather])

    def leakage_at(self, mile: float) -> float:
        """Where stretches overlap, the worst one counts."""
        here = [leak.s_per_mile for leak in self.leaks if leak.from_mile <= mile < leak.to_mile]
        return max([self.leakage_s_per_mile, *here])

    def midway_office_a(self) -> float:
        """Halfway between the office's dry current at rest and with the farthest shunt on."""
        dry = self.in_weather("dry")
        farthest = 1 + self.station_miles.index(max(self.station_miles))
        return (dry.solve(0).office_a + dry.solve(1 << farthest).office_a) / 2

    def solve(self, contacts: int) -> Currents:
        """The currents while the units in the mask `contacts` hold the line off."""
        beyond_s = 0.0
        ratios = []  # for each span, the voltage at its far end over that at its near end
        for post in reversed(self._posts):
            ratio = 0.0 if post.broken else 1 / (post.a + post.b * beyond_s)
            ratios.append(ratio)
            beyond_s = (post.c + post.a * beyond_s) * ratio + post.across_s
            for station in post.stations:
                if contacts >> station & 1:
                    beyond_s += 1 / self.shunt_ohm

        volts = 0.0 if contacts & OFFICE else self.battery_v / (1 + self.feed_ohm * beyond_s)
        office_a = volts * beyond_s
        relays_a = [0.0] * len(self.station_miles)
        for post in self._posts:
            for station in post.stations:
                relays_a[station - 1] = volts / self.branch_ohm
            volts *= ratios.pop()
        return Currents(office_a, tuple(relays_a))

    @cached_property
    def _posts(self) -> tuple[_Post, ...]:
        miles = {0.0, self.length_miles, *self.station_miles, *self.breaks}
        miles.update(bridge.mile for bridge in self.bridges)
        miles.update(mile for leak in self.leaks for mile in (leak.from_mile, leak.to_mile))
        ordered = sorted(miles)
        return tuple(map(self._post, ordered, [*ordered[1:], ordered[-1]]))

    def _post(self, mile: float, next_mile: float) -> _Post:
        stations = tuple(n for n, at in enumerate(self.station_miles, 1) if at == mile)
        across_s = len(stations) / self.branch_ohm + sum(
            1 / max(bridge.ohm, _DEAD_SHORT_OHM) for bridge in self.bridges if bridge.mile == mile
        )
        series_ohm = self.ohm_per_mile * (next_mile - mile)
        leakage_s = self.leakage_at(mile) * (next_mile - mile)
        # Past 100 nepers nothing arrives, and cosh would overflow.
        loss = min(math.sqrt(series_ohm * leakage_s), 100)
        spread = math.sinh(loss) / math.sqrt(series_ohm * leakage_s) if loss else 1.0
        matrix = math.cosh(loss), series_ohm * spread, leakage_s * spread
        return _Post(stations, across_s, mile in self.breaks, *matrix)
