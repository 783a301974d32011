"""Sends the controls for each passage that has been ordered, until the lamps say that they took."""

from dataclasses import dataclass
from typing import Final

from office.dispatcher.buttons import Buttons
from office.dispatcher.crews import Crews
from office.dispatcher.meets import Meets
from office.dispatcher.sheet import Passage, Sheet, Stage, Working
from office.dispatcher.territory import Lever, Move, Territory
from office.dispatcher.watch import Watch
from protocols.messages import NEVER
from protocols.wired import WiredNode

_RETRY_US: Final = 90_000_000  # and twice as long each time
_MOST_TRIES: Final = 7  # or a plant that is out of order would keep a run from rest
_TRIES_BEFORE_ASKING_ALL: Final = 4
# How long a passage may stay at a stage before its news is taken to have been lost.
_OVERDUE_US: Final = {Stage.ORDERED: 0, Stage.CLEARED: 900_000_000, Stage.TAKEN: 300_000_000}


@dataclass
class _Sending:
    stage: Stage = Stage.PLANNED
    tries: int = 0
    again_us: int = 0
    dropped: bool = False  # its signal's lamp has gone out, and no station has been asked why
    lined_us: int = -1  # when its signal was last asked for
    held_back: bool = False  # until its crew say that they have not gone by
    signal_owed: bool = False  # its switches go first, by another station's code


class Levers:
    def __init__(
        self,
        node: WiredNode,
        territory: Territory,
        sheet: Sheet,
        watch: Watch,
        meets: Meets,
        crews: Crews,
    ) -> None:
        self._node, self._territory, self._watch = node, territory, watch
        self._sheet, self._crews, self._meets = sheet, crews, meets
        self._buttons = Buttons(node)
        self.due_us = NEVER  # when `work` is next needed, if no passage changes
        self.awaiting = False  # or sooner, on any news: of a switch, or that a start has gone out
        self.baffled = False  # a route has long had no train over it, and no crew has said why
        self.lamps_are_stale = False  # every station is to be recalled
        self._sending: dict[Passage, _Sending] = {}
        self._turned: set[Lever] = set()  # the levers that it has left off centre
        self._spent: dict[Move, Working] = {}  # those left over for a train the other way

    def try_afresh(self) -> None:
        """Take up again what has been given up."""
        for sending in self._sending.values():
            if sending.tries >= _MOST_TRIES:
                sending.tries = sending.again_us = 0
                self.due_us = 0

    def work(self, live: list[Passage]) -> None:
        before, now_us = self._sending, self._node.now_us
        self._sending = {passage: before.get(passage) or _Sending() for passage in live}
        for passage in before:
            move = passage.move
            if not (passage in self._sending or move in self._spent or self._watch.shows(move)):
                self._restore(move)
        if self.lamps_are_stale:
            self.lamps_are_stale = False
            for station in dict.fromkeys(move.signal_lever[0] for move in self._territory.moves):
                self._send(station, {})
        self.due_us, self.awaiting, self.baffled = NEVER, False, False
        for passage, sending in self._sending.items():
            if passage.stage != sending.stage:
                self._begin(passage, sending)
            if sending.held_back and passage.awaited_us > sending.lined_us:
                sending.held_back, sending.again_us = False, now_us
            if now_us >= sending.again_us:
                self._try(passage, sending)
            if sending.signal_owed and self._watch.is_lined(passage.move):
                sending.signal_owed = False
                self._press(passage.move.signal_levers)
            self.awaiting |= sending.signal_owed or now_us >= sending.again_us
            if now_us < sending.again_us < self.due_us:
                self.due_us = sending.again_us

    def tidy(self, everything: bool = False) -> None:
        """Put back the levers that no train will want."""
        for move, due in list(self._spent.items()):
            if everything or due.is_at_goal:
                self._restore(move)
        for move in () if everything else self._watch.strays():
            self._restore(move, again=True)

    def _restore(self, move: Move, again: bool = False) -> None:
        """Put its signal lever back to centre."""
        self._spent.pop(move, None)
        if again or move.signal_lever in self._turned:
            self._turned.discard(move.signal_lever)
            self._buttons.centre(move.signal_lever)

    def _begin(self, passage: Passage, sending: _Sending) -> None:
        move, now_us = passage.move, self._node.now_us
        if sending.stage == Stage.PLANNED:
            # A wrong code could clear a spent signal again, and this train would then take it.
            for onward in self._territory.leaving[move.target, move.way]:
                if onward in self._spent:
                    self._restore(onward)
        sending.dropped = sending.stage > passage.stage
        sending.stage, sending.tries, sending.signal_owed = passage.stage, 0, False
        sending.again_us = now_us + _OVERDUE_US[passage.stage]
        if passage.stage == Stage.ORDERED:
            return
        self._turned.add(move.signal_lever)
        self._press({lever: False for lever in move.releases if lever in self._turned})
        if passage.stage == Stage.TAKEN:
            # The signal sticks at stop. One code can then turn its lever the other way.
            if opposing := self._meets.next_against(move, now_us):
                self._spent[move] = opposing
            else:
                self._restore(move)

    def _try(self, passage: Passage, sending: _Sending) -> None:
        move, now_us = passage.move, self._node.now_us
        answered_us = self._buttons.answered_us(move.signal_lever[0])
        if (sending.tries or passage.cleared_us != NEVER) and answered_us > now_us:
            if answered_us != NEVER:
                sending.again_us = answered_us
            return  # the lamps may not be up to date
        if sending.dropped:
            sending.dropped = False
            self._recall(move)
            return
        sending.tries += 1
        last = sending.tries >= _MOST_TRIES
        sending.again_us = NEVER if last else now_us + (_RETRY_US << sending.tries - 1)
        if sending.tries == _TRIES_BEFORE_ASKING_ALL:
            self._crews.ask_all()  # any of them may be what is in its way
        self.baffled |= sending.tries == _MOST_TRIES - 1
        if passage.stage == Stage.ORDERED:
            sending.held_back = self._hold_back(passage, sending)
            if not sending.held_back:
                self._line_up(move, sending)
            if sending.tries < 3:
                return
        self._recall(move)
        self.tidy()

    def _hold_back(self, passage: Passage, sending: _Sending) -> bool:
        """If its train has gone by unseen, clearing the signal afresh would let another go."""
        afresh = sending.tries > 2 or passage.cleared_us != NEVER
        if not afresh or passage.awaited_us > sending.lined_us:
            return False
        holders = self._sheet.holders[passage.move.origin]
        working = next(holder for holder in holders if passage in holder.passages)
        if working is holders[-1] or working.schedule.real:
            return False
        self._crews.ask(working)
        return True

    def _line_up(self, move: Move, sending: _Sending) -> None:
        # A stick signal clears only once its lever has been at centre. That code may be lost. But
        # so may the news that it is clear, so the second try does not risk taking it away.
        if sending.tries != 2:
            self._restore(move, again=sending.tries > 2)
        levers, sending.lined_us = dict(move.switch_levers), self._node.now_us
        if sending.tries > 1:  # a signal that was taken away may still hold the route
            levers |= dict.fromkeys(move.releases, True)
        one_code = all(station == move.signal_lever[0] for station, _ in move.switch_levers)
        sending.signal_owed = not (one_code or self._watch.is_lined(move))
        self._press(levers if sending.signal_owed else levers | move.signal_levers)

    def _recall(self, move: Move) -> None:
        for station in self._territory.stations_around(move):
            self._send(station, {})

    def _press(self, levers: dict[Lever, bool]) -> None:
        for station in dict.fromkeys(station for station, _ in levers):
            self._send(station, {name: up for (at, name), up in levers.items() if at == station})

    def _send(self, station: str, levers: dict[str, bool]) -> None:
        """Any spent lever there goes back by the same code."""
        for move in [move for move in self._spent if move.signal_lever[0] == station]:
            del self._spent[move]
            levers.setdefault(move.signal_lever[1], False)
        for name, up in levers.items():
            (self._turned.add if up else self._turned.discard)((station, name))
        self._buttons.press(station, levers)
