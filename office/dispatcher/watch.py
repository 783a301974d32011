"""Moves the trains along the sheet, as far as the lamps can tell, whoever works the levers.

A train has taken a route when its track lamp lights, and is through when that goes out again with
a block lamp to bear it out. But another train, or a failed circuit, may be what lights that lamp.
So it is proof only if the lamp lit for this train, or the lamps behind it went out. Until there is
proof, the sheet keeps the place that the train left.
"""

from collections import defaultdict
from typing import Final

from office.dispatcher.sheet import Passage, Sheet, Stage, Working
from office.dispatcher.territory import Lamp, Move, Place, Territory
from protocols.messages import NEVER

# How long lamps may disagree, since they come by different codes.
DOUBT_US: Final = 90_000_000


class Watch:
    def __init__(self, territory: Territory, sheet: Sheet) -> None:
        self.lit: set[Lamp] = set()
        self.changed_us: dict[Lamp, int] = {}
        self._sheet, self._lamps_of = sheet, territory.lamps_of
        self._told_whole = territory.told_whole
        self._moves_of: defaultdict[Lamp, list[Move]] = defaultdict(list)
        for move in territory.moves:
            for lamp in move.lamps:
                self._moves_of[lamp].append(move)
        self._affected: dict[Move, None] = {}
        self._fresh: set[Lamp] = set()  # lamps that have lit, and are not yet put down to a move
        self._showing: dict[Move, None] = {}  # signals that are clear, and have not been taken
        self._borne_out: set[Move] = set()  # by a block lamp, since the signal was last clear
        self._doubts: dict[Move, int] = {}  # until when

    @property
    def due_us(self) -> int:
        return min(self._doubts.values()) if self._doubts else NEVER

    def see(self, lamp: Lamp, lit: bool, now_us: int) -> None:
        self.changed_us[lamp] = now_us
        (self.lit.add if lit else self.lit.discard)(lamp)
        (self._fresh.add if lit else self._fresh.discard)(lamp)
        self._affected.update(dict.fromkeys(self._moves_of.get(lamp, ())))

    def shows(self, move: Move) -> bool:
        return move in self._showing

    def is_lined(self, move: Move) -> bool:
        return all((lamp in self.lit) == lit for lamp, lit in move.switch_lamps.items())

    def strays(self) -> list[Move]:
        """The signals that are clear for no train."""
        promised = {passage.move for passage in self._sheet.live()}
        return [move for move in self._showing if move not in promised]

    def read(self, now_us: int) -> bool:
        """Bring the sheet up to date with the lamps. True if it has changed."""
        if not self._affected and now_us < self.due_us:
            return False
        affected, self._affected, changed = self._affected, {}, False
        overdue = [move for move, until_us in self._doubts.items() if until_us <= now_us]
        for move in overdue:
            del self._doubts[move]
        for move in affected:
            if move.signal_lamp not in self.lit:
                self._showing.pop(move, None)
            elif move.signal_lamp in self._fresh and self.is_lined(move):
                self._fresh.remove(move.signal_lamp)
                self._showing[move] = None
                self._borne_out.discard(move)
                changed = True
        if changed:
            self.account_for_signals()
        for move in dict.fromkeys([*affected, *overdue]):
            if found := self._passage_of(move):
                changed |= self._follow(*found, now_us, overdue=move in overdue)
        for place in set(self._sheet.may_be_in.values()):
            if self._shows_empty(place):
                self._sheet.prove_left(place)
        return changed

    def account_for_signals(self) -> None:
        """Assign each clear signal to the first train that will come to it."""
        astray = False
        for move in self._showing:
            if found := self._passage_of(move):
                self._note_cleared(found[1])
            else:
                astray = True
        while astray and any(self._adopt(move) for move in self.strays()):
            pass

    def take_as_done(self, working: Working, passage: Passage) -> None:
        """The train is through, though the lamps never told of it all."""
        passage.taken_us = passage.taken_us or passage.ordered_us
        self._showing.pop(passage.move, None)
        self._finish(working, passage)
        self._affected.update(dict.fromkeys(later.move for later in working.passages))

    def strike_off(self, working: Working) -> None:
        """The signals that were cleared for it are to be put back, and not given to the next."""
        for passage in working.reached(Stage.ORDERED):
            self._showing.pop(passage.move, None)
            self._doubts.pop(passage.move, None)
        self._sheet.remove(working)

    def take_as_awaited(self, passage: Passage, now_us: int) -> None:
        """The train is short of the signal, whatever the lamps say."""
        passage.awaited_us = now_us
        if passage.stage >= Stage.TAKEN:
            passage.stage = Stage.ORDERED
            self._borne_out.discard(passage.move)

    def make_way(self, place: Place, move: Move | None = None) -> None:
        """A train has a place out of turn. Take back what others have not yet had a signal for."""
        for working in self._sheet.workings:
            for n, passage in enumerate(working.passages):
                its, ordered = passage.move, passage.stage > Stage.PLANNED
                in_the_way = its.target is place or (ordered and move and its.conflicts(move))
                if in_the_way and passage.stage < Stage.TAKEN and not self.shows(its):
                    self._sheet.withdraw(working, keep=n)
                    break

    def _note_cleared(self, passage: Passage) -> None:
        if passage.stage < Stage.CLEARED:
            passage.stage = Stage.CLEARED
            passage.cleared_us = min(passage.cleared_us, self.changed_us[passage.move.signal_lamp])

    def _finish(self, working: Working, passage: Passage) -> None:
        passage.stage = Stage.DONE
        self._borne_out.discard(passage.move)
        self._doubts.pop(passage.move, None)
        self._sheet.advance(working)

    def _passage_of(self, move: Move) -> tuple[Working, Passage] | None:
        for working in self._sheet.holders[move.origin]:
            for passage in working.passages:
                if passage.move is move and Stage.PLANNED < passage.stage < Stage.DONE:
                    return working, passage
        return None

    def _adopt(self, move: Move) -> bool:
        """Give a train a move that a person has cleared, and withdraw plans that conflict."""
        for working in self._sheet.holders[move.origin]:
            ordered = working.reached(Stage.ORDERED)
            places = working.may_have_reached
            if working.held or working.schedule.way != move.way or move.origin not in places:
                continue
            keep = places.index(move.origin)
            ended = working.ends_in(move.origin, working.joins_after(keep))
            if ended or keep < len(working.reached(Stage.TAKEN)):
                continue
            if keep < len(ordered) and self.shows(ordered[keep].move):
                continue
            self._sheet.withdraw(working, keep)
            self.make_way(move.target, move)
            passage = self._sheet.add_passage(working, move)
            self._note_cleared(passage)
            passage.ordered_us, passage.by_hand = passage.cleared_us, True
            return True
        return False

    def _follow(self, working: Working, passage: Passage, now_us: int, overdue: bool) -> bool:
        move, before = passage.move, passage.stage
        occupied = not self.lit.isdisjoint(move.track_lamps)
        if passage.stage < Stage.TAKEN and occupied and self._may_be(working, passage):
            passage.stage, passage.taken_us = Stage.TAKEN, now_us
            self._showing.pop(move, None)
        if not self.shows(move) and self._is_borne_out(working, move):
            self._borne_out.add(move)
        if occupied or self.shows(move) or passage.stage == Stage.ORDERED:
            self._doubts.pop(move, None)
        elif move in self._borne_out and passage.stage == Stage.TAKEN:
            self._pass(working, passage)
        elif not overdue:
            self._doubts.setdefault(move, now_us + DOUBT_US)
        elif any(later.stage >= Stage.TAKEN for later in self._after(working, passage)):
            self._finish(working, passage)
        elif passage.by_hand:
            self._sheet.withdraw(working, keep=working.passages.index(passage))
            return True
        else:
            passage.stage = Stage.ORDERED  # no train came, and the signal is wanted again
        return passage.stage != before

    @staticmethod
    def _after(working: Working, passage: Passage) -> list[Passage]:
        return working.passages[working.passages.index(passage) + 1 :]

    def _pass(self, working: Working, passage: Passage) -> None:
        """The lamps tell that it is through."""
        move, sheet = passage.move, self._sheet
        sheet.prove_left(move.origin)  # those before it must have got out of its way
        lamp = move.target_lamp
        if lamp and self.changed_us.get(lamp, 0) > passage.ordered_us:
            sheet.may_be_in.pop(working, None)
        else:
            sheet.may_be_in[working] = move.origin
        self._finish(working, passage)

    def _shows_empty(self, place: Place) -> bool:
        """A circuit that fails lights its lamp, so it is a dark one that can be trusted."""
        return place in self._told_whole and self.lit.isdisjoint(self._lamps_of[place])

    def _may_be(self, working: Working, passage: Passage) -> bool:
        """Whether what is on a route's track circuits can be this train."""
        move = passage.move
        earlier = working.passages[: working.passages.index(passage)]
        if not self.is_lined(move) or any(before.stage < Stage.TAKEN for before in earlier):
            return False
        if all(self.changed_us.get(lamp, 0) <= passage.awaited_us for lamp in move.track_lamps):
            return False
        # The news that its signal had cleared may have been lost.
        others = (other for other in self._sheet.live() if other.stage > passage.stage)
        return not any(other.move.route.conflicts(move.route) for other in others)

    def _is_borne_out(self, working: Working, move: Move) -> bool:
        if move.target_lamp:
            return move.target_lamp in self.lit
        followed = self._sheet.holders[move.origin][-1] is not working
        return followed or self.lit.isdisjoint(self._lamps_of[move.origin])
