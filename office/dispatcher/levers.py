"""Sends the controls for each passage that has been ordered, until the lamps say that they took."""

from dataclasses import dataclass
from typing import Final

from office.dispatcher.sheet import Passage, Stage
from office.dispatcher.territory import Lever, Move
from office.dispatcher.watch import Watch
from protocols.messages import NEVER
from protocols.wired import WiredNode

_RETRY_US: Final = 90_000_000  # and twice as long each time
_MOST_TRIES: Final = 7  # or a plant that is out of order would keep a run from rest


@dataclass
class _Sending:
    stage: Stage
    tries: int = 0
    again_us: int = 0
    signal_owed: bool = False  # its switches go first, by another station's code


class Levers:
    def __init__(self, node: WiredNode, watch: Watch) -> None:
        self._node, self._watch = node, watch
        self.due_us = NEVER  # when `work` is next needed, if no passage changes
        self.awaiting_switches = False
        self._sending: dict[Passage, _Sending] = {}
        self._turned: set[Lever] = set()  # the signal levers that are off centre
        self._presses: dict[str, list[dict[str, bool]]] = {}  # by station; the first is on its way

    def sent(self, station: str) -> None:
        if presses := self._presses.get(station):
            del presses[0]
            if presses:
                self._node.pulse(("press", station), presses[0])

    def try_afresh(self) -> None:
        for sending in self._sending.values():
            if sending.tries >= _MOST_TRIES:
                sending.tries = sending.again_us = 0

    def work(self, live: list[Passage]) -> None:
        before = self._sending
        self._sending = {it: before.get(it) or _Sending(Stage.PENCILLED) for it in live}
        for passage in before:
            if passage not in self._sending and not self._watch.shows(passage.move):
                self.restore(passage.move)
        for passage, sending in self._sending.items():
            if passage.stage != sending.stage:
                self._begin(passage, sending)
            if passage.stage != Stage.CLEARED:
                self._persist(passage, sending)
        trying = [it for it in self._sending.values() if it.stage != Stage.CLEARED]
        self.due_us = min((it.again_us for it in trying if it.tries < _MOST_TRIES), default=NEVER)
        self.awaiting_switches = any(it.signal_owed for it in trying)

    def restore(self, move: Move, again: bool = False) -> None:
        """Put its signal lever back to centre."""
        if again or not self._turned.isdisjoint(move.signal_levers):
            self._turned.difference_update(move.signal_levers)
            self._press(dict.fromkeys(move.signal_levers, False))

    def _begin(self, passage: Passage, sending: _Sending) -> None:
        now_us, first = self._node.now_us, sending.stage == Stage.PENCILLED
        sending.stage, sending.signal_owed = passage.stage, False
        if passage.stage == Stage.TAKEN:
            self.restore(passage.move)
            sending.again_us = now_us + 2 * _RETRY_US
        elif passage.stage == Stage.CLEARED:
            self._turned.update(passage.move.signal_levers)
        elif first:
            sending.again_us = now_us

    def _persist(self, passage: Passage, sending: _Sending) -> None:
        move, node = passage.move, self._node
        levers: dict[Lever, bool] = {}
        if sending.tries < _MOST_TRIES and node.now_us >= sending.again_us:
            sending.again_us = node.now_us + (_RETRY_US << sending.tries)
            sending.tries += 1
            if passage.stage == Stage.TAKEN:
                self._recall(move)  # the news that the train is through may have been lost
                return
            # A stick signal clears only once its lever has been at centre. That code may be lost.
            if sending.tries != 2:
                self.restore(move, again=sending.tries > 2)
            levers, sending.signal_owed = dict(move.switch_levers), True
        if sending.signal_owed:
            stations = {station for station, _ in (*move.switch_levers, *move.signal_levers)}
            if len(stations) == 1 or self._watch.is_lined(move):
                levers, sending.signal_owed = levers | move.signal_levers, False
                self._turned.update(move.signal_levers)
            self._press(levers)

    def _recall(self, move: Move) -> None:
        for station in dict.fromkeys(station for station, _ in move.lamps):
            self._queue(station, {})

    def _press(self, levers: dict[Lever, bool]) -> None:
        for station in dict.fromkeys(station for station, _ in levers):
            self._queue(station, {name: up for (at, name), up in levers.items() if at == station})

    def _queue(self, station: str, levers: dict[str, bool]) -> None:
        """One code at a time for each station, or a lever's restoring could be overtaken."""
        presses = self._presses.setdefault(station, [])
        presses.append(levers)
        if len(presses) == 1:
            self._node.pulse(("press", station), levers)
