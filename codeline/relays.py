"""Tells the units on a line of their relays' edges, except those that doze.

Most edges are of codes for someone else. A station that has said `Doze` is told of none until its
relay has been up for the reset time and then down for a step that may begin a control. Then, or
when it is called for any other reason, it is first told what it must know of the edges that it
missed, so that it is just as if it had heard them all.
"""

from functools import lru_cache
from typing import Final

from codeline.line import units_in
from protocols.messages import NEVER, Edge, Rouse, Stimulus, UnitSpec
from protocols.system import system_of

Calls = dict[int, list[Stimulus]]

_OFF: Final = Edge(on=False)
_ON: Final = Edge(on=True)
_REVERSED: Final = Edge(on=True, reversed=True)


class LineRelays:
    def __init__(self) -> None:
        self.dozing = 0
        self.due_us = NEVER  # when a first step will have lasted the reset time
        self._nodes: list[int] = []
        self._present = 0  # the units that have a node to tell
        self._reset_us = self._ignored_us = self._reversed = 0
        self._up: dict[int, int] = {-NEVER: 0}  # since when -> the relays that have been up
        self._in_first_step: dict[int, int] = {}  # likewise, those of the dozing that are in one
        self._edges = lru_cache(maxsize=1024)(self._find_edges)

    def connect(self, node: int, unit: UnitSpec) -> int:
        """Add a unit, and return its bit in the line's masks."""
        bit, timing = 1 << len(self._nodes), unit.profile.timing
        self._nodes.append(node)
        self._present |= 0 if unit.absent else bit
        self._up[-NEVER] |= bit
        self._reset_us = timing.reset_us
        self._ignored_us = system_of(unit.profile).briefest_control_opening_us
        return bit

    def tell_edges(self, now_us: int, moved: int, relays: int, reversed_: int, calls: Calls) -> int:
        """Add the edges to `calls`. Returns the units whose relays moved, dozing or not."""
        self._reversed = reversed_
        if picked := moved & relays:
            self._up[now_us] = picked | self._up[now_us] if now_us in self._up else picked
            if self._in_first_step:
                self._end_first_steps(now_us, picked, calls)
        if picked != moved:
            dropped, before, self._up = moved ^ picked, self._up, {}
            for since_us, up in before.items():
                if up != dropped and (still_up := up & ~dropped):
                    self._up[since_us] = still_up
                if now_us - since_us >= self._reset_us and (begun := up & dropped & self.dozing):
                    self._in_first_step[now_us] = begun | self._in_first_step.get(now_us, 0)
                    self.due_us = min(self.due_us, now_us + self._reset_us)
        felt = moved & self._present
        for node, edge in self._edges(felt & ~self.dozing, picked, reversed_):
            if node in calls:
                calls[node].append(edge)
            else:
                calls[node] = [edge]
        return felt

    def time_out(self, now_us: int, calls: Calls) -> None:
        """Wake the dozing units whose first step has lasted for the reset time."""
        self._end_first_steps(now_us, self._in_first_step[now_us - self._reset_us], calls)

    def rouse(self, bit: int) -> Rouse:
        """What a dozing unit must be told before anything else."""
        self.dozing ^= bit
        for since_us, units in self._in_first_step.items():
            if units & bit:
                self._forget_first_steps(bit)
                return Rouse(NEVER, began_us=since_us)
        for since_us, up in self._up.items():
            if up & bit:
                return Rouse(since_us, reversed=bool(self._reversed & bit))
        return Rouse(NEVER)

    def _end_first_steps(self, now_us: int, ended: int, calls: Calls) -> None:
        for since_us, units in self._in_first_step.items():
            if now_us - since_us >= self._ignored_us:
                self.dozing &= ~(units & ended)
                news = Rouse(NEVER, began_us=since_us)
                for unit in units_in(units & ended):
                    calls[self._nodes[unit]] = [news]
        self._forget_first_steps(ended)

    def _forget_first_steps(self, units: int) -> None:
        steps = self._in_first_step.items()
        self._in_first_step = {since_us: mask & ~units for since_us, mask in steps if mask & ~units}
        self.due_us = min(self._in_first_step) + self._reset_us if self._in_first_step else NEVER

    def _find_edges(self, told: int, picked: int, reversed_: int) -> list[tuple[int, Edge]]:
        edges = []
        for unit in units_in(told):
            on = _REVERSED if reversed_ >> unit & 1 else _ON
            edges.append((self._nodes[unit], on if picked >> unit & 1 else _OFF))
        return edges
