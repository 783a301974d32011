"""Finds a train that went through a plant unseen, because a code was lost or a unit was dead.

Only the block lamps can tell, and they come from several stations and may be stale. So a sign must
last before it is believed, and a weak one must last longer.
"""

from typing import Final

from office.dispatcher.sheet import Passage, Sheet, Stage, Working
from office.dispatcher.territory import Territory
from office.dispatcher.watch import DOUBT_US, Watch
from protocols.messages import NEVER

_PASSING_US: Final = 15_000_000  # the least time that a train is on a route


class Reckoning:
    def __init__(self, territory: Territory, sheet: Sheet, watch: Watch) -> None:
        self._territory, self._sheet, self._watch = territory, sheet, watch
        self._suspected_us: dict[Passage, int] = {}  # since when

    def suspects(self, passage: Passage) -> bool:
        """Whether its train seems to have gone by, so that its signal would clear for another."""
        firsts = (working for working in self._sheet.workings if working.passages[:1] == [passage])
        return any(self._patience_us(working) for working in firsts)

    def catch_up(self, now_us: int) -> int:
        """Moves on each train whose signs have lasted. Gives when to look again."""
        before, self._suspected_us, due_us = self._suspected_us, {}, NEVER
        for working in self._sheet.workings:
            while patience_us := self._patience_us(working):
                passage = working.passages[0]
                self._suspected_us[passage] = since_us = before.get(passage, now_us)
                if since_us + patience_us > now_us:
                    due_us = min(due_us, since_us + patience_us)
                    break
                self._watch.take_as_done(working, passage)
        return due_us

    def _patience_us(self, working: Working) -> int | None:
        """How long the signs that it is past its next signal must last. None if there are none."""
        if not working.passages or working.passages[0].stage == Stage.PLANNED:
            return None
        watch, passage, place = self._watch, working.passages[0], working.place
        move, behind = passage.move, self._territory.lamps_of[place]
        seen_behind = not watch.lit.isdisjoint(behind)
        if seen_behind and len(set(self._sheet.holders[place])) == 1:
            return None
        if not watch.lit.isdisjoint(move.track_lamps):
            return None
        left = not seen_behind and place in self._territory.told_whole
        crossing_us = round(working.seconds_in(place) * 1e6)
        if (ahead_us := self._seen_ahead_us(working)) is not None:
            if left:
                return DOUBT_US
            # A track circuit that failed in its face would have done so before it was due.
            due_us = max(working.since_us + crossing_us, passage.approached_us + crossing_us // 2)
            if ahead_us > max(due_us, passage.cleared_us) + _PASSING_US:
                return 3 * DOUBT_US
        if seen_behind or not watch.shows(move):
            return None
        # The code that told of the clear signal shows that the plant's other lamps are not stale.
        shown_us = watch.changed_us[move.signal_lamp]
        if left and all(watch.changed_us.get(lamp, 0) <= shown_us for lamp in behind):
            return 2 * DOUBT_US
        return 2 * (DOUBT_US + crossing_us) if shown_us > passage.cleared_us else None

    def _seen_ahead_us(self, working: Working) -> int | None:
        """When a lamp last lit on track that has been ordered for it, with no train before it."""
        watch, times = self._watch, list[int]()
        for passage in working.reached(Stage.ORDERED):
            move = passage.move
            if self._sheet.holders[move.target][0] is not working or move.target is working.place:
                break
            lamps = *move.track_lamps, *self._territory.lamps_of[move.target]
            lit_us = (watch.changed_us[lamp] for lamp in lamps if lamp in watch.lit)
            times += [at_us for at_us in lit_us if at_us > passage.ordered_us]
        return max(times, default=None)
