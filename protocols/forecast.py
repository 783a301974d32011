"""What a code unit will answer in its next steps, if they come as it expects.

Within a code, most steps of a unit hold no surprise. A sender works its contact, and its relay
follows. A reader only counts edges. So a host sends a forecast with each answer, and the hub takes
its answers from that for as long as the time and the stimuli are those foreseen. At the first that
are not, it asks the host again, which first works the steps that it was not asked about.

A forecast only saves messages. The hub still solves the line for every edge, and a wrong guess of
what the line will do is simply not used.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from itertools import islice
from typing import Final, NamedTuple

from protocols.coder import StepCoder
from protocols.messages import NEVER, Answer, Contact, Edge, Node
from protocols.unit import CodeUnit

_MOST_STEPS: Final = 64  # so that a very long code does not make one round slow
_EDGES: Final = Edge(on=False), Edge(on=True)


class Foreseen(NamedTuple):
    """One step. It comes between these times after the step before, and sets an alarm after it."""

    soonest_us: int
    latest_us: int
    stimuli: tuple[Edge, ...]
    actions: tuple[Contact, ...]
    wait_us: int


def foresee(node: Node, now_us: int) -> list[Foreseen]:
    """The next steps of a node that has just made one."""
    if not (isinstance(node, CodeUnit) and node.waits_only_for_its_coder()):
        return []
    coder, timing = node.coder, node.spec.profile.timing
    # As tuples of many lengths, these would slowly fill the interpreter's free lists.
    if coder.sending:
        return list(islice(_sending(coder, now_us, timing.relay_delay_us), _MOST_STEPS))
    return list(islice(_reading(coder, now_us, timing.reset_us), _MOST_STEPS))


def _sending(coder: StepCoder, now_us: int, relay_delay_us: int) -> Iterator[Foreseen]:
    """Try a copy of the coder, with its relay following its own contact and no other."""
    coder = copy(coder)
    coder.outcomes = []
    while True:
        before, is_on = (coder.holding, coder.reversing), coder.on_since_us != NEVER
        edges: tuple[Edge, ...] = (_EDGES[not is_on],) if coder.holding == is_on else ()
        after_us = relay_delay_us if edges else coder.due_us - now_us
        now_us += after_us
        if edges:
            coder.edge(now_us, not is_on)
        if now_us >= coder.due_us:
            coder.tick(now_us)
        if coder.outcomes:
            return
        moved = (coder.holding, coder.reversing) != before
        contacts: tuple[Contact, ...] = (Contact(coder.holding, coder.reversing),) if moved else ()
        yield Foreseen(after_us, after_us, edges, contacts, coder.due_us - now_us)


def _reading(coder: StepCoder, now_us: int, reset_us: int) -> Iterator[Foreseen]:
    """Each edge may come at any time before the coder gives up waiting for it."""
    is_on, patience_us = coder.on_since_us != NEVER, coder.due_us - now_us
    for _ in range(coder.quiet_edges()):
        is_on = not is_on
        yield Foreseen(0, patience_us - 1, (_EDGES[is_on],), (), reset_us)
        patience_us = reset_us


class Forecast:
    """A node's forecast as the hub holds it, with the times of the steps that have come true."""

    def __init__(self, made_us: int, steps: Sequence[Foreseen]) -> None:
        self.times_us: list[int] = []
        self._made_us, self._steps = made_us, steps

    def answer(self, now_us: int, stimuli: Sequence[object]) -> Answer | None:
        """What the node would answer, if this is the step that it expects next."""
        if len(self.times_us) == len(self._steps):
            return None
        soonest_us, latest_us, expected, actions, wait_us = self._steps[len(self.times_us)]
        after_us = now_us - (self.times_us[-1] if self.times_us else self._made_us)
        if soonest_us <= after_us <= latest_us and tuple(stimuli) == expected:
            return actions, now_us + wait_us
        return None
