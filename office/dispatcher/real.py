"""Tells where real trains are taken to be, since no train of the railway's own stands for them."""

from office.dispatcher.sheet import Working
from office.dispatcher.territory import Place
from protocols import events
from protocols.wired import WiredNode


class RealTrains:
    def __init__(self, node: WiredNode) -> None:
        self._node = node
        self._known: set[str] = set()
        self._under_way: dict[Working, Place | None] = {}  # each with where it was last told to be

    def offer(self, working: Working) -> None:
        if working.schedule.real:
            self._report(working.schedule.name, "due")

    def enter(self, working: Working) -> None:
        if working.schedule.real:
            self._under_way[working] = None
            self.follow()

    def withdraw(self, train: str) -> None:
        if train in self._known:
            under_way = self._under_way.items()
            self._under_way = {each: at for each, at in under_way if each.schedule.name != train}
            self._report(train, "withdrawn")
            self._known.remove(train)

    def follow(self) -> None:
        for working, told in list(self._under_way.items()):
            if working.is_at_goal:
                del self._under_way[working]
                self._report(working.schedule.name, "arrived", working.place.name)
            elif working.place is not told:
                self._under_way[working] = working.place
                self._report(working.schedule.name, "in", working.place.name)

    def _report(self, train: str, state: events.RealTrainState, at: str | None = None) -> None:
        self._known.add(train)
        self._node.report(events.RealTrain(train, state, at))
