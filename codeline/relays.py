"""Tells the units on a line of their relays' edges, but for those that doze.

Most edges are of codes for someone else. A station that has said `Doze` is told of none until its
relay drops after the reset time, which may begin a code, or until it is called for another reason.
Then it is first told how its relay stands, so that it is just as if it had heard them all.
"""

from functools import lru_cache
from typing import Final

from codeline.line import units_in
from protocols.messages import NEVER, Edge, Rouse, Stimulus, UnitSpec

Calls = dict[int, list[Stimulus]]

_OFF: Final = Edge(on=False)
_ON: Final = Edge(on=True)


class LineRelays:
    def __init__(self) -> None:
        self.dozing = 0
        self._nodes: list[int] = []
        self._present = 0  # the units that have a node to tell
        self._reset_us = 0
        self._up: dict[int, int] = {-NEVER: 0}  # since when -> the relays that have been up
        self._nodes_in = lru_cache(maxsize=1024)(self._find_nodes)

    def connect(self, node: int, unit: UnitSpec) -> int:
        """Gives its bit."""
        bit = 1 << len(self._nodes)
        self._nodes.append(node)
        self._present |= 0 if unit.absent else bit
        self._reset_us = unit.profile.timing.reset_us
        self._up[-NEVER] |= bit
        return bit

    def tell_edges(self, now_us: int, moved: int, relays: int, calls: Calls) -> int:
        """Gives the units whose relays have moved, whether they were told or not."""
        if dropped := moved & ~relays:
            before, self._up = self._up, {}
            for since_us, up in before.items():
                if up & ~dropped:
                    self._up[since_us] = up & ~dropped
                if now_us - since_us >= self._reset_us and (roused := up & dropped & self.dozing):
                    self.dozing ^= roused
                    news = Rouse(since_us)
                    for node, _ in self._nodes_in(roused):
                        calls[node] = [news]
        if picked := moved & relays:
            self._up[now_us] = self._up.get(now_us, 0) | picked
        for node, bit in self._nodes_in(moved & self._present & ~self.dozing):
            if node in calls:
                calls[node].append(_ON if relays & bit else _OFF)
            else:
                calls[node] = [_ON if relays & bit else _OFF]
        return moved & self._present

    def rouse(self, bit: int) -> list[Stimulus]:
        """What a unit must be told before anything else."""
        if not self.dozing & bit:
            return []
        self.dozing ^= bit
        return [Rouse(next((since_us for since_us, up in self._up.items() if up & bit), NEVER))]

    def _find_nodes(self, mask: int) -> list[tuple[int, int]]:
        return [(self._nodes[unit], 1 << unit) for unit in units_in(mask)]
