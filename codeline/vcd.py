"""A run's contacts and relays as a Value Change Dump, for PulseView and GTKWave."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TextIO

from vcd import VCDWriter

from codeline.line import units_in
from codeline.names import claim_name
from codeline.records import Contacts, End, Record, Relays

# PulseView makes a sample of every tick, so at 1 us an hour of line would be 3.6 billion of them.
TICK_US = 100
# A run ends the moment that its last code is whole. A slower reader needs to see the rest go on.
_REST_US = 2_000_000


def write_vcd(file: TextIO, lines: Mapping[str, Sequence[str]], records: Iterable[Record]) -> None:
    """`lines` names the units of each line, the office first. A signal is 1 for on or holding."""
    taken: set[str] = set()
    with VCDWriter(file, timescale=f"{TICK_US} us", date="", version="codeline") as writer:
        signals, masks = {}, {}
        for number, (line, units) in enumerate(lines.items()):
            scope = _identifier(line, taken)
            # Whole names, as PulseView shows no scopes.
            names = [_identifier(f"{line}_{unit}", taken) for unit in units]
            for kind, suffix, at_rest in (Relays, "relay", 1), (Contacts, "contact", 0):
                masks[kind, number] = ((1 << len(units)) - 1) * at_rest
                signals[kind, number] = [
                    writer.register_var(scope, f"{name}_{suffix}", "wire", size=1, init=at_rest)
                    for name in names
                ]
        tick = 0
        for record in records:
            tick = record.at_us // TICK_US
            if isinstance(record, Relays | Contacts):
                key = type(record), record.line
                for unit in units_in(masks[key] ^ record.mask):
                    writer.change(signals[key][unit], tick, record.mask >> unit & 1)
                masks[key] = record.mask
            elif isinstance(record, End) and record.reason == "rest":
                tick += _REST_US // TICK_US
        writer.flush(tick + 1)


def _identifier(name: str, taken: set[str]) -> str:
    """VCD names are ASCII without spaces, which can make two of ours alike."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    base = re.sub(r"\W", "_", plain) or "_"
    return claim_name(base, taken, "_")
