"""Journals as plain values, to be spoiled; and everything that reads one."""

import copy
import io
import json
import tempfile
from collections import defaultdict
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import cache
from pathlib import Path
from unittest.mock import Mock, patch

import msgpack
import trio

import compose
from codeline.journal import MAGIC, Journal
from codeline.records import Contacts, Outside, Relays, as_read
from compose.cli import journals
from compose.cli.panel import describe, viewing
from compose.experiments.case import read_case
from compose.experiments.shrink import Shrinker
from compose.loading.loader import read_order
from compose.simulation.drive import in_this_process
from compose.simulation.journaling import journaled
from compose.simulation.run import Run
from office.panel.source import PaceChange
from protocols.events import Event
from tests.helpers import change, document, fault, send

FILE = Path("j")
ODD = [
    *(None, True, False, 0, -1, 1, 7, 2**31, 2**62 - 1, 2**64 - 1, -(2**63)),
    *(0.5, 1e308, float("inf"), float("nan"), "", "nobody", "on", "east", "a\0\n<b>", "1e99 h"),
    *(b"", b"\xff" * 9, [], [[]], ["near"], {}, {"kind": "open"}, {b"key": 1}),
    *(msgpack.ExtType(5, b"x"), msgpack.Timestamp(1)),
]
ORDERS = [
    {"fault": fault("open", mile=3, name="gap")},
    {"clear": "gap"},
    {"station": "far", "send": {"B": True}},
    {"phone": "hut", "hook": "off"},
    {"phone": "hut", "say": {"name": "hello", "pcm": "AAA="}},
    {"cancel": "east"},
]


@cache
def sample(name):
    """The header and records of a short run."""
    if name == "line":
        script = [send(1, "near", A=True), change(1, "mid", B=True)]
        faults = [fault("leakage", 2, 30, weather="wet"), fault("dead_unit", 9, station="far")]
        sets = {"tower": {"mile": 0}, "hut": {"mile": 3}}
        written = document(script, faults, telephones=sets, traffic={"every": "7 s"})
        network, orders, seconds = compose.loads(written), ORDERS, 15
    else:
        network, orders, seconds = compose.load("two-sidings"), [], 100
    run = Run(network, seconds * 10**6)
    for second, order in enumerate(orders, 3):
        run.take_order(second * 10**6, read_order(network, order))
    run.take_news(10**6, {"bridge": "bus 1", "up": True})
    with tempfile.TemporaryDirectory() as folder:
        with journaled(run, path := Path(folder, "j")):
            in_this_process(run)
        journal = Journal(path)
        header = {"version": 1, **journal.header.as_written()}
        return as_read([header, *map(_as_value, journal)])


def _as_value(record):
    """As format 1 has it. That has no checksums, so what is spoiled reaches the readers."""
    if isinstance(record, Event):
        return "e", record.at_us, record.event, record.fields()
    if isinstance(record, Contacts | Relays):
        tag = "r" if type(record) is Relays else "c"
        return tag, record.at_us, record.line, record.mask.to_bytes(1, "little")
    return "o" if type(record) is Outside else "z", *record


def packed(values):
    return MAGIC + b"".join(map(msgpack.packb, values))


def spoil_records(values, chances):
    header, *records = values
    for chance in chances:
        kinds = defaultdict(list)  # or nearly all would be edges
        for number, it in enumerate(records):
            kinds[repr(it[:3:2] if it[:1] == ["e"] else it[:1])].append(number)
        number = chance.choice(chance.choice(list(kinds.values())))
        record = records[number] = copy.deepcopy(records[number])
        match chance.randrange(10):
            case 0:
                del records[number]
            case 1:
                records.insert(chance.randrange(len(records)), record)
            case 2:  # all that follows is much later, and still in order
                later_us = chance.choice([10**6, 10**12, 2**61])
                records[number:] = [_later(it, later_us) for it in records[number:]]
            case 3:
                records.insert(
                    number, ["o", *record[1:2], _spoil_part(chance.choice(ORDERS), chance)]
                )
            case 4 | 5:
                records[number] = _spoil_part(record, chance)
            case _:
                record[-1] = _spoil_part(record[-1], chance)
    return [header, *records]


def spoil_header(values, chances):
    header, *records = values
    for chance in chances[:2]:
        header = _spoil_part(header, chance)
    return [header, *records]


def _later(record, by_us):
    return [
        min(it + by_us, 2**63) if n == 1 and type(it) is int else it for n, it in enumerate(record)
    ]


def _spoil_part(value, chance):
    """A copy with one part, at any depth, left out or replaced."""
    value = copy.deepcopy(value)
    if not (places := list(_places(value))):
        return chance.choice(ODD)
    holder, key = chance.choice(places)
    if chance.random() < 0.3:
        del holder[key]
    else:
        other, its_key = chance.choice(places)
        holder[key] = copy.deepcopy(chance.choice([*ODD, *[other[its_key]] * 8]))
    return value


def _places(value):
    if type(value) in (dict, list):
        for key in value if type(value) is dict else range(len(value)):
            yield value, key
            yield from _places(value[key])


def _log():
    journals.log(FILE)
    for event in compose.read_log(FILE):
        json.dumps(event, allow_nan=False)


def _shrink():
    case = read_case(str(FILE), None, 15 * 10**6)
    with suppress(compose.Unusable):  # nothing goes wrong in it
        Shrinker(case)


@contextmanager
def answering():
    """A request may be refused. Any other error would be a traceback in the server's log."""
    try:
        with suppress(compose.Unusable):
            yield
    except Exception as error:
        raise AssertionError("the server failed") from error


def _view():
    """As a browser would: the state at several times, and then each drawing."""

    async def browse(source, documents, *_):
        async with trio.open_nursery() as nursery:
            nursery.start_soon(source.keep_up)
            for share in 0.2, 0.5, 1, 0:
                with answering():
                    await source.change_pace(
                        PaceChange(seek=share * source.clock().length, step=True)
                    )
                    json.dumps([source.network, source.state()], allow_nan=False)
            nursery.cancel_scope.cancel()
        for it in documents.values():
            with answering():
                await trio.to_thread.run_sync(it.make, {"phone": "hut"})

    with (
        patch.multiple(viewing, serve=browse, gc=Mock()),
        patch.object(describe, "fault_kinds", dict),  # slow, and the same for every journal
    ):
        viewing.serve_journal(Journal(FILE), Mock(), lambda: None, ())


READERS = {
    "log": _log,
    "replay": lambda: compose.replay(FILE),
    "shrink": _shrink,
    "view": _view,
    "vcd": lambda: journals.vcd(FILE, overwrite=True),
    "network": lambda: journals.network(FILE),
    "wav": lambda: journals.wav(FILE, end="1 s", overwrite=True),
    "graph": lambda: journals.graph(FILE, overwrite=True),
    "pens": lambda: journals.pens(FILE, overwrite=True),
}


def read(reader, data):
    FILE.write_bytes(data)
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        return READERS[reader]()
