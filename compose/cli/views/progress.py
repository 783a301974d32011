"""Progress on standard error, once a run has shown itself to be long."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from codeline.words import clock, count
from compose.simulation.run import Run

_AFTER_S = 2.0


@contextmanager
def progress(run: Run, doing: str = "") -> Iterator[None]:
    """Show progress from a thread, so that the run itself spends no time on it."""
    over = threading.Event()
    terminal = sys.stderr.isatty()
    start, end = ("\r\x1b[K", "") if terminal else ("", "\n")

    def show() -> None:
        wait_s = _AFTER_S
        while not over.wait(wait_s):
            print(start + doing + _describe(run), end=end, file=sys.stderr, flush=True)
            wait_s = 0.2 if terminal else 10.0
        if wait_s != _AFTER_S:
            print(start, end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def _describe(run: Run) -> str:
    now_us, end_us = run.hub.now_us, run.until_us or run.last_planned_us
    if not now_us:
        return "starting"
    share = f" of {clock(end_us / 1e6)} ({now_us / end_us:.0%})" if now_us <= end_us else ""
    return f"{clock(now_us / 1e6)}{share}, {count(run.summary.codes, 'code')}"
