"""Where a network's sets and couplings are, and which lines they make one voice circuit."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from codeline.circuit import WireType
from codeline.telephone.entries import Coupling, Telephone


class Plan(NamedTuple):
    wires: Mapping[str, WireType]  # by line
    sets: Mapping[str, tuple[str, Telephone]]  # each with its line
    couplings: Mapping[str, Coupling]

    def through(self, line: str, coupled: Collection[str]) -> set[str]:
        """The lines that speech reaches from this one while those couplings are in."""
        lines, count = {line}, 0
        while count < len(lines):
            count = len(lines)
            for name in coupled:
                if lines & self.couplings[name].joins.keys():
                    lines.update(self.couplings[name].joins)
        return lines
