"""An oscilloscope on the line relays of the three-station test line."""

from itertools import pairwise
from pathlib import Path

import compose
from codeline.journal import Journal
from codeline.records import Relays
from tests.helpers import document

OFFICE, NEAR, MID, FAR = range(4)


class Scope:
    def __init__(self, script, faults, until=None, **line):
        network = compose.loads(document(script, faults, **line))
        self.result = compose.run(network, until=until, journal="j", overwrite=True)
        self._relays = [record for record in Journal(Path("j")) if isinstance(record, Relays)]

    def edges_ms(self, unit):
        edges, level = [], 1
        for record in self._relays:
            if record.mask >> unit & 1 != level:
                edges.append(record.at_us / 1000)
                level ^= 1
        return edges

    def steps_ms(self, unit=OFFICE):
        return [round(end - start, 3) for start, end in pairwise(self.edges_ms(unit))]


def heard(result, before=1e9):
    return {it["station"] for it in result.of("indication") if it["t"] < before}
