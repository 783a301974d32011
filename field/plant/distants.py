"""Distant signals that have levers of their own."""

from collections.abc import Iterator

from field.plant.controls import Call, Controls, call_for
from field.plant.wayside import Wayside
from protocols.track.plan import Signal


def work_distants(
    node: Wayside, distants: tuple[Signal, ...], controls: Controls
) -> Iterator[Call]:
    """Each clears only for a straight route right through the plant. Gives those that are clear."""
    for signal in distants:
        homes = (node.shown.get(name) for name in signal.repeats)
        through = all(aspect in ("clear", "approach", "approach_medium") for aspect in homes)
        clear = through and controls.is_over(call_for(signal)) and node.is_fed(signal.needs)
        node.show(signal, "clear" if clear else "approach")
        if clear:
            yield call_for(signal)
