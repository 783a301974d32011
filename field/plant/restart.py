"""What a plant keeps through a restart: its route locks, which are stick relays.

They are kept on a wire of their own, to which nothing listens. A wire stands when its node is gone.
"""

from collections.abc import Iterable
from typing import Any

from field.plant.locking import RouteLock
from protocols.track.circuits import Home

Kept = tuple[tuple[Any, ...], ...]


def keep(locks: Iterable[RouteLock]) -> Kept:
    return tuple(
        (
            *(it.route.signal, it.route.switches, tuple(it.held), tuple(sorted(it.shunted))),
            *(it.entered, it.timing, it.free_us, it.rear),
        )
        for it in locks
    )


def recover(kept: Kept, homes: Iterable[Home]) -> list[RouteLock]:
    routes = {(it.signal, it.switches): (home, it) for home in homes for it in home.routes}
    locks = []
    for signal, switches, held, shunted, *relays in kept:
        lock = RouteLock(*routes[signal, switches])
        lock.held, lock.shunted = list(held), set(shunted)
        lock.entered, lock.timing, lock.free_us, lock.rear = relays
        locks.append(lock)
    return locks
