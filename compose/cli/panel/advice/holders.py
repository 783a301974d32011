"""The words for the locks that hold a lever."""

from compose.cli.panel.advice.locks import Holder
from compose.cli.panel.advice.note import Note, seconds
from compose.cli.views.railway import LOCKS
from protocols.messages import NEVER


def held_by(note: Note, holders: list[Holder]) -> Note:
    """Name the first lock, say when all will have let go, and offer a release if one would help."""
    lock, _, held = holders[0]
    why = LOCKS[lock]
    if held and held.entered and held.timing:
        why = f"the route of {held.route.signal} has been released, and its time is running"
    signal = _to_release(holders)
    order = {"signal": signal, "release": True} if signal else None
    until = seconds(max(holder.free_us for holder in holders))
    return note._replace(lock=lock, why=why, until=until, order=order)


def how_to_release(holders: list[Holder]) -> str | None:
    signal = _to_release(holders)
    return signal and f"Wait for the train, or release the route of {signal} if no train is there"


def _to_release(holders: list[Holder]) -> str | None:
    """The signal of a route that a train has entered, and that no time is running to free."""
    locks = (holder.route for holder in holders if holder.route and holder.free_us == NEVER)
    return next((lock.route.signal for lock in locks if lock.entered), None)
