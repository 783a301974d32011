"""Spoils good samples, and holds a parser to a result or a clear error.

The suite tries the same few examples each time. To search: FUZZ=50 pytest tests/fuzz
"""

import re
import resource
import signal
from contextlib import contextmanager
from itertools import pairwise

import psutil
from hypothesis import event, settings
from hypothesis import strategies as st

from codeline.errors import Unusable

_MOST_CPU_S = 20  # not the wall clock, so that it holds on a loaded machine
_MOST_BYTES = 2**30

# Each makes one change. Left to itself, hypothesis would make most of them in the first few bytes.
CHANGES = st.lists(st.randoms(use_true_random=True), min_size=1, max_size=4)
CUTS = st.lists(st.integers(1, 40) | st.integers(1, 1500), max_size=30)

_EXTREMES = [
    bytes([a]) + bytes([b]) * n for a in b"\0\x7f\x80\xff" for b in b"\0\xff" for n in (1, 3)
]
_WORD = re.compile(rb"[\w.]+")
NUMBERS = [
    *b"0 -1 1e99 1e-99 1e999 nan inf 0.0000000000001 1,5 1.000,5 99999999999999999999".split(),
    *(
        b"9" * 400,
        b"9" * 5000,
        b"0." + b"0" * 320 + b"1",
        "\u0663".encode(),
        "\u00b2".encode(),
        b"",
    ),
]


def examples(share):
    """Of the number that the profile gives."""
    return settings(max_examples=max(round(settings().max_examples * share), 1))


def spoil(data, chances, words=()):
    """`words` are those that mean something in the format."""
    data = bytearray(data)
    for chance in chances:
        # Headers are small, and have most of what can go wrong.
        at = chance.randint(0, min(len(data), chance.choice([60, 300, len(data), len(data)])))
        size = chance.choice([1, 1, 2, 4, 16, 200])
        word = chance.choice(words or _EXTREMES)
        match chance.randrange(10):
            case 0 if at < len(data):
                data[at] ^= 1 << chance.randrange(8)
            case 1:
                data[at : at + size] = chance.randbytes(size)
            case 2:
                del data[at : at + size]
            case 3:
                del data[at:]
            case 4:
                data[at:at] = data[at : at + size] * chance.choice([1, 2, 100])
            case 5:
                data[at:at] = word
            case 6 | 7 if found := _WORD.search(data, at):
                data[found.start() : found.end()] = word
            case _:
                word = chance.choice([word, *_EXTREMES[:: chance.choice([1, 99])]])
                data[at : at + len(word)] = word
    return bytes(data)


def spoiled(samples, words=()):
    """Mostly a sample with a few changes; sometimes only the words, or mere noise."""
    near = st.builds(spoil, st.sampled_from(samples), CHANGES, st.just(words))
    babble = st.lists(st.sampled_from(words or _EXTREMES) | st.binary(max_size=8)).map(b"".join)
    return st.integers(0, 7).flatmap(lambda n: babble if n == 7 else near)


def cut_up(data, sizes):
    ends = [0]
    for size in sizes:
        ends.append(ends[-1] + size)
    return [data[start:end] for start, end in pairwise([*ends, None])]


class Hung(BaseException):
    """Not an Exception, so that no parser takes it for bad input."""


@contextmanager
def bounded():
    """A hang is `Hung`, and a huge allocation a `MemoryError`."""

    def give_up(*_):
        raise Hung

    limits = resource.getrlimit(resource.RLIMIT_AS)
    most = psutil.Process().memory_info().vms + _MOST_BYTES
    handler = signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, _MOST_CPU_S)
    if limits[0] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_AS, (most, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)


@contextmanager
def read_or_refused(placed=True):
    try:
        with bounded():
            yield
    except Unusable as error:
        event("refused")
        assert error.problems
        for place, cause, cure in error.problems:
            assert cause and cure and (place or not placed), error
    else:
        event("read")
