"""Drives a run flat out."""

import signal
from collections.abc import Sequence
from typing import Final

from compose.simulation.run import Run
from protocols.messages import NEVER

# Compiled code handles no signal and lets no other thread run, until it calls plain Python.
_MOST_ROUNDS_UNBROKEN: Final = 1000


def in_this_process(run: Run, signals: Sequence[int] = ()) -> None:
    """Any of `signals` ends the run in good order."""
    run.roster.build()
    before = {
        number: signal.signal(number, lambda got, _: run.stop(signal.Signals(got).name))
        for number in signals
    }
    try:
        while not run.is_over(run.next_us()):
            _work_some(run, NEVER - 1 if run.until_us is None else run.until_us)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _work_some(run: Run, last_us: int) -> None:
    """Work rounds, and return as soon as the run may be over."""
    hub, begin, steps, watch = run.hub, run.begin, run.roster.steps, run.rest
    for _ in range(_MOST_ROUNDS_UNBROKEN):
        now_us = hub.due_us()
        if now_us > last_us or run.ended or (watch is not None and watch.restless):
            return
        answers = {}
        for node, stimuli in begin(now_us).items():
            answers[node] = steps[node](now_us, stimuli)
        hub.finish(answers)


def work_until(run: Run, until_us: int) -> None:
    """Work every round that is due by then, for a caller that has built the nodes."""
    hub, steps = run.hub, run.roster.steps
    while (now_us := hub.due_us()) <= until_us:
        calls = run.begin(now_us)
        hub.finish({node: steps[node](now_us, stimuli) for node, stimuli in calls.items()})
