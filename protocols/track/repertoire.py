"""The aspects that each signal of a plan can ever show."""

from collections.abc import Iterator
from typing import Final

from protocols.track.aspects import Aspect, at_best, leading_to
from protocols.track.circuits import Circuits
from protocols.track.plan import Signal

MOST_RESTRICTIVE: Final[dict[str, Aspect]] = {
    "home": "stop",
    "automatic": "stop_and_proceed",
    "distant": "approach",
    "fixed": "approach",
}


def repertoire(circuits: Circuits) -> dict[str, set[Aspect]]:
    """By signal. `dark` is left out: it is a lamp that is out, and no aspect of its own."""
    signals = circuits.layout.track.plan.signals
    shows = {signal.name: {MOST_RESTRICTIVE[signal.kind]} for signal in signals}
    blocks = circuits.blocks.values()
    intermediates = {each.signal.name: each for block in blocks for each in block.intermediates}

    def ahead(following: str | None, to_buffer: bool) -> set[Aspect]:
        return shows[following] if following else {"stop" if to_buffer else "clear"}

    def proceeds(signal: Signal) -> Iterator[Aspect]:
        if signal.kind == "distant":
            yield "clear"
        if signal.call_on or signal.call_on_by:
            yield "restricting"
        if each := intermediates.get(signal.name):
            yield from map(leading_to, ahead(each.following, each.to_buffer))
        for route in circuits.layout.routes.get(signal.name, ()):
            for aspect in ahead(route.following, route.to_buffer):
                yield "restricting" if route.dark else leading_to(aspect, route.diverging)

    # Each depends on the next, and on an oval there is no last one to begin with.
    grown = True
    while grown:
        grown = False
        for signal in signals:
            found = {at_best(aspect, signal.best) for aspect in proceeds(signal)}
            grown |= not found <= shows[signal.name]
            shows[signal.name] |= found
    return shows
