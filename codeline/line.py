"""A code line: the circuit, each unit's contact on it, and each unit's line relay.

Contacts and relays are bit masks, the office lowest. A contact's bit is set while it holds the line
off; a relay's is set while it is picked up. On a healthy line all relays move together, so an edge
costs one timer however many stations there are.

Where the office reverses the line, each unit has two relays that are biased in opposite ways. The
reversed ones, and the pole changer of the office, are further bits above the units' own.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from codeline.circuit import OFFICE, Circuit
from protocols.messages import NEVER
from protocols.system import Level


class RelaySettings(NamedTuple):
    pick_up_a: float
    drop_away_a: float
    # The office reads a shunt above this. With None, as on a series line, its relay is a station's.
    office_trip_a: float | None
    delay_us: int
    polar: bool = False  # a reversed current works a relay too; otherwise it holds it down


class Lag(NamedTuple):
    unit: int  # its bit
    pick_up_us: int
    drop_away_us: int


class Wear(NamedTuple):
    """What faults do to the line's contacts and relays."""

    stuck: int = 0  # contacts that hold the line off regardless
    lifted: int = 0  # contacts that cannot
    up: int = 0  # relays that are up regardless
    down: int = 0
    lags: tuple[Lag, ...] = ()


def units_in(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Line:
    def __init__(self, name: str, circuit: Circuit, settings: RelaySettings) -> None:
        self.name = name
        self.healthy = circuit  # as built, without faults
        self.settings = settings
        self.keyed = 0  # the contacts as their units work them
        self.on_key: Callable[[], None] | None = None
        self.reversing = False  # as the office works its pole changer
        self.contacts = 0  # the contacts as they really are, after faults
        self.battery_reversed = False
        self._units = 1 + len(circuit.station_miles)
        self.relays = self._all = (1 << self._units) - 1  # the units that see the line on
        self.reversed = 0  # and those of them that see it reversed
        self._wear: Wear | None = None
        self._delay_us, self._polar = settings.delay_us, settings.polar
        self.due_us = NEVER  # when a relay next moves
        self._up = self._energised = self.relays  # where the relays are, and are heading
        self._moving: dict[int, int] = {}  # when -> the relays that arrive then
        self.rewire(circuit)

    def rewire(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.pull = lru_cache(maxsize=512)(self._solve)

    def wear_out(self, wear: Wear) -> None:
        """A fault of a unit's relay befalls both, where it has two."""
        if self._polar:
            twins = (lag._replace(unit=lag.unit << self._units) for lag in wear.lags)
            down = wear.down | wear.down << self._units
            wear = wear._replace(down=down, lags=(*wear.lags, *twins))
        self._wear = None if wear == Wear() else wear

    def settle(self, now_us: int) -> bool:
        """Set the relays moving, after any change. True if a contact has really moved."""
        contacts, wear = self.keyed, self._wear
        if wear is not None:
            contacts = contacts & ~wear.lifted | wear.stuck
        moved = contacts != self.contacts or self.reversing != self.battery_reversed
        self.contacts, self.battery_reversed = contacts, self.reversing
        picking, dropping = self.pull(contacts | 1 << self._units if self.reversing else contacts)
        energised = self._energised & ~dropping | picking
        if wear is not None:
            self._head_for(now_us, (energised | wear.up) & ~wear.down, wear.lags)
        elif self._moving:
            self._head_for(now_us, energised, ())
        elif energised != self._energised:  # as at nearly every edge
            self.due_us = now_us + self._delay_us
            self._moving[self.due_us] = energised ^ self._energised
            self._energised = energised
        return moved

    def _head_for(self, now_us: int, energised: int, lags: tuple[Lag, ...]) -> None:
        changed = energised ^ self._energised
        if not changed:
            return
        # A relay that is still moving falls back, so it misses any pulse briefer than its delay.
        starting = changed & ~(self._energised ^ self._up)
        self._energised = energised
        moving = {when: left for when, mask in self._moving.items() if (left := mask & ~changed)}
        prompt_us = now_us + self._delay_us
        for unit in {lag.unit for lag in lags if lag.unit & starting}:
            own = (lag for lag in lags if lag.unit == unit)
            lag_us = sum(lag.pick_up_us if unit & energised else lag.drop_away_us for lag in own)
            when = prompt_us + lag_us
            moving[when] = moving.get(when, 0) | unit
            starting ^= unit
        if starting:
            moving[prompt_us] = moving.get(prompt_us, 0) | starting
        self._moving = moving
        self.due_us = min(moving, default=NEVER)

    def move(self) -> int:
        """Let the relays that are due arrive, and return the units that see a change."""
        moved = self._moving.pop(self.due_us)
        self._up ^= moved
        self.due_us = min(self._moving) if self._moving else NEVER
        if not self._polar:
            self.relays = self._up
            return moved
        relays, reversed_ = self.relays, self.reversed
        self.reversed = self._up >> self._units
        self.relays = self._up & self._all | self.reversed
        return relays ^ self.relays | reversed_ ^ self.reversed

    def level_at(self, unit: int, contacts: int) -> Level | None:
        """What the unit with this bit would see. None if its relays would stay as they are."""
        picking, dropping = self.pull(contacts | self.reversing << self._units)
        twin = unit << self._units if self._polar else 0
        if picking & (unit | twin):
            return "normal" if picking & unit else "reversed"
        return None if ~dropping & (unit | twin) else "off"

    def _solve(self, contacts: int) -> tuple[int, int]:
        """The relays with enough current to pick up, and those with too little to stay up."""
        settings, reversing = self.settings, contacts > self._all
        currents = self.circuit.solve(contacts & self._all, reversing)
        if settings.office_trip_a is None:
            office_a = max(currents.office_a, 0.0)
        else:
            office_off = contacts & OFFICE or currents.office_a > settings.office_trip_a
            office_a = 0.0 if office_off else math.inf
        # The office's own relay goes by its pole changer, since it is on the battery's side of it.
        relays_a = [-office_a if reversing else office_a, *currents.relays_a]
        if settings.polar:
            relays_a += [-current_a for current_a in relays_a]
        picking = dropping = 0
        for relay, current_a in enumerate(relays_a):
            if current_a >= settings.pick_up_a:
                picking |= 1 << relay
            elif current_a <= settings.drop_away_a:
                dropping |= 1 << relay
        return picking, dropping
