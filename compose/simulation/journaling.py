"""Keeps a run's journal, and closes the run however it ends."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from codeline.journal import Header, JournalWriter
from codeline.release import PROGRAM
from compose.loading import plugins
from compose.simulation.run import Run


@contextmanager
def journaled(
    run: Run, path: Path | None = None, overwrite: bool = False
) -> Iterator[JournalWriter | None]:
    journal = None
    if path:
        header = Header(run.network.as_written(), PROGRAM, plugin_origins())
        journal = JournalWriter(path, header, overwrite)
    with journaled_by(run, journal):
        yield journal


@contextmanager
def journaled_by(run: Run, journal: JournalWriter | None) -> Iterator[JournalWriter | None]:
    with ExitStack() as stack:
        if journal:
            stack.callback(journal.close)
            run.hub.listeners.insert(0, journal.write)  # first, in case a display fails
        stack.callback(run.close)
        yield journal


def plugin_origins() -> dict[str, str]:
    return {kind: plugin.origin for kind, plugin in plugins.FAULTS.items()}
