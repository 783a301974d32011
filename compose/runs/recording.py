"""Keeps a run's journal, and closes the run however it ends; and reads back what it kept."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from pathlib import Path

from codeline.errors import Place, Problem, Unusable
from codeline.journal import Header, Journal, JournalWriter
from codeline.records import Outside
from compose.files.loader import read_order, restore
from compose.network import Network, Order
from compose.runs.run import Run


@contextmanager
def recording(
    run: Run, path: Path | None = None, overwrite: bool = False
) -> Iterator[JournalWriter | None]:
    with ExitStack() as stack:
        journal = None
        if path:
            header = Header(run.network.as_written(), f"codeline {version('ctc-codeline')}")
            journal = JournalWriter(path, header, overwrite)
            stack.callback(journal.close)
            run.hub.listeners.insert(0, journal.write)  # first, in case a display fails
        stack.callback(run.close)
        yield journal


def recorded_network(journal: Journal) -> Network:
    network, program = journal.header
    if program.endswith(" conform") and "lines" not in network:
        cause = "this is the journal of a Genisys test, which has frames and no code line to draw"
        raise Unusable(Problem(Place(str(journal.path)), cause, "Read it with `codeline log`."))
    return restore(network, journal.path)


def recorded_order(journal: Journal, network: Network, record: Outside) -> Order:
    try:
        return read_order(network, record.order)
    except Unusable as error:
        cause = f"the order at {record.at_us / 1e6:.3f} s is damaged: {error.problems[0].cause}"
        cure = "`codeline log` still reads the journal."
        raise Unusable(Problem(Place(str(journal.path)), cause, cure)) from None
