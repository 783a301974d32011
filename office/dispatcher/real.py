"""Tells where real trains are taken to be, since no train of the railway's own stands for them."""

from office.dispatcher.sheet import Working
from office.dispatcher.territory import Place
from protocols import events
from protocols.wired import WiredNode


class RealTrains:
    def __init__(self, node: WiredNode) -> None:
        self._node = node
        self._told: dict[Working, Place | None] = {}  # each that has not arrived

    def offer(self, working: Working) -> None:
        if working.schedule.real:
            self._node.report(events.RealTrain(working.schedule.name, "due", None))

    def enter(self, working: Working) -> None:
        if working.schedule.real:
            self._told[working] = None
            self.follow()

    def withdraw(self, working: Working) -> None:
        self._told.pop(working, None)
        self._node.report(events.RealTrain(working.schedule.name, "withdrawn", None))

    def follow(self) -> None:
        for working, told in list(self._told.items()):
            if (place := working.place) is told:
                continue
            self._told[working] = place
            state: events.RealTrainState = "arrived" if place is working.goal else "in"
            self._node.report(events.RealTrain(working.schedule.name, state, place.name))
            if state == "arrived":
                del self._told[working]
