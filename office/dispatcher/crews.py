"""When the dispatcher asks a crew where they are: whenever the lamps leave it in doubt too long."""

from typing import Final

from office.dispatcher.sheet import Sheet, Stage, Working
from protocols import events, wires
from protocols.messages import NEVER
from protocols.wired import WiredNode

_OVERDUE_US: Final = 300_000_000  # after a train should have come to its next signal


class Crews:
    def __init__(self, node: WiredNode, sheet: Sheet) -> None:
        self.awaited: set[str] = set()  # the trains whose crews have yet to answer
        self.due_us = NEVER  # when `ask_the_overdue` is next needed
        self._node, self._sheet = node, sheet

    def ask(self, working: Working) -> None:
        """Of a real train, only a person can answer, by telling of it again."""
        name, again = working.schedule.name, working.asked_us >= working.since_us
        working.asked_us = self._node.now_us
        if working.schedule.real:
            if not again:
                self._node.report(events.CrewAsked(name))
        elif name not in self.awaited:
            self.awaited.add(name)
            self._node.report(events.CrewAsked(name))
            self._node.pulse(wires.ASK_CREW, None, name)

    def ask_all(self) -> None:
        for working in self._sheet.workings:
            self.ask(working)

    def sign_off(self, working: Working) -> None:
        """It is taken to have got there, so no signal will be seen to wait for it if it has not."""
        if not (working.signed_off or working.schedule.real):
            self._node.pulse(wires.RING_IF_HELD, None, working.schedule.name)
        working.signed_off = True

    def ask_the_overdue(self) -> None:
        sheet, now_us = self._sheet, self._node.now_us
        self.due_us = NEVER
        for working in dict.fromkeys([*sheet.workings, *sheet.may_be_in]):
            first = working.passages[0] if working.passages else None
            ordered = first is not None and first.stage > Stage.PLANNED
            if not (ordered or working in sheet.may_be_in):
                continue
            due_us = working.since_us + round(working.seconds_in(working.place) * 1e6)
            due_us = max(due_us, first.ordered_us if first else 0) + _OVERDUE_US
            if due_us > now_us:
                self.due_us = min(self.due_us, due_us)
            elif working.asked_us < due_us:
                self.ask(working)
                if working.schedule.real:  # no answer may ever come
                    sheet.may_be_in.pop(working, None)
