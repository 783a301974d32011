"""Puts the sheet right by what the crews say.

A train that is on track which was kept for it only shows that the lamps were late or wrong. One
that is anywhere else may have spoiled every promise on the sheet. So the dispatcher then holds all
trains, and takes a roll call: it writes the sheet afresh, and backs up any train that it must.
"""

import math
from dataclasses import replace

from office.dispatcher.crews import Crews
from office.dispatcher.deadlock import Trains
from office.dispatcher.levers import Levers
from office.dispatcher.meets import Meets
from office.dispatcher.sheet import Sheet, Stage, Working, working_for
from office.dispatcher.territory import Place, Territory
from office.dispatcher.untangle import Retreat, Standing, Untangler
from office.dispatcher.watch import Watch
from office.dispatcher.whereabouts import Finder, Found
from protocols import events, wires
from protocols.track.plan import OPPOSITE
from protocols.track.trains import Schedule, Whereabouts
from protocols.wired import WiredNode


class Recovery:
    def __init__(
        self,
        node: WiredNode,
        territory: Territory,
        sheet: Sheet,
        watch: Watch,
        meets: Meets,
        crews: Crews,
        levers: Levers,
    ) -> None:
        self.holding = False  # no train is given anything, but one that is backing
        self.to_offer_again: list[Schedule] = []  # those that have been backed off the railway
        self._node, self._territory, self._sheet = node, territory, sheet
        self._watch, self._meets, self._crews, self._levers = watch, meets, crews, levers
        self._finder, self._untangler = Finder(territory), Untangler(territory, meets.deadlock)
        self._found: dict[str, Found] = {}  # at this roll call, or the last
        self._tried: set[Trains] = set()  # the tangles that it has begun to undo, at this roll call
        self._settled: set[tuple[str, Place]] | None = None  # as the last roll call left them

    def try_afresh(self) -> None:
        self._settled = None

    def change_duty(self, on_duty: bool) -> None:
        """A person may move the trains that have answered, so they are asked again afterwards."""
        for working in self._sheet.workings:
            working.held = False
        if on_duty and self.holding:
            self._crews.ask_all()

    def call_the_roll(self) -> None:
        """Unless no train has moved since the last one."""
        if self._settled != self._places():
            self._hold_all()

    def take(self, report: Whereabouts) -> bool:
        """True if the sheet has changed."""
        name, schedule, sheet = report.train, report.schedule, self._sheet
        before, working = (sheet.edition, len(sheet.may_be_in)), sheet.named(name)
        self._crews.awaited.discard(name)
        sheet.forget_doubts(name)
        found = self._finder.find(report, schedule.way) if schedule and report.under else None
        expected = self._is_expected(report, working, found)
        self._node.report(events.CrewReport(name, found.head.name if found else None, expected))
        if not schedule:
            self._strike_off(working)
        elif expected and working and found and (report.backing or not self.holding):
            self._catch_up(working, found)
        elif self.holding or not expected:
            self._hold_all()
            self._write_afresh(report, schedule, working, found)
        return self.holding or before != (sheet.edition, len(sheet.may_be_in))

    def work(self) -> None:
        """End the roll call once all have answered, unless a train must back up first."""
        sheet = self._sheet
        if not self.holding or self._crews.awaited:
            return
        if backing := next((working for working in sheet.workings if working.backs_from), None):
            if not backing.passages:
                self._crews.ask(backing)
            return
        for holders in sheet.holders.values():
            holders.sort(key=self._turn)
        standing = frozenset(map(self._standing, sheet.workings))
        trains = frozenset(each.train for each in standing)
        if trains not in self._tried and (retreat := self._untangler.first_retreat(standing)):
            self._tried.add(trains)
            self._back_up(retreat)
            return
        self.holding, self._settled = False, self._places()
        for working in sheet.workings:
            working.held = False

    def _places(self) -> set[tuple[str, Place]]:
        return {(working.schedule.name, working.place) for working in self._sheet.workings}

    def _hold_all(self) -> None:
        if self.holding:
            return
        self.holding, self._found, self._tried = True, {}, set()
        for working in self._sheet.workings:
            passages = working.passages
            given = [n + 1 for n, each in enumerate(passages) if each.stage >= Stage.CLEARED]
            self._sheet.withdraw(working, keep=max(given, default=0))
        self._crews.ask_all()
        self._levers.lamps_are_stale = True

    def _is_expected(
        self, report: Whereabouts, working: Working | None, found: Found | None
    ) -> bool:
        if not (schedule := report.schedule):
            return True
        if not report.under:  # it is waiting to come on
            origin = self._territory.place_at(schedule.origin, schedule.way, starting=True)
            return working is not None and working.place is origin and not working.joins_passed
        if not found or not working:
            goal = self._territory.place_at(schedule.destination, schedule.way, starting=False)
            return found is not None and found.tail is goal
        trip = working.schedule.way, working.schedule.destination, bool(working.backs_from)
        as_sent = trip == (schedule.way, schedule.destination, report.backing)
        kept, unmoved = working.may_have_reached, self._found.get(report.train) == found
        if report.backing:  # its tail may still be in a plant, and it may find its way blocked
            return as_sent and found.head in kept and not (unmoved and not working.passages)
        # Being in the way is no news once a roll call has found no cure for it.
        in_the_way = report.faced or bool(found.moves and found.head is working.end)
        return as_sent and found.head in kept and found.tail in kept and (unmoved or not in_the_way)

    def _catch_up(self, working: Working, found: Found) -> None:
        if working.backs_from:
            self._found[working.schedule.name] = found
        if found.tail not in working.may_have_reached:
            return  # it has yet to back out of the plant that it overhung
        while working.place is not found.tail:
            self._watch.take_as_done(working, working.passages[0])
        for passage in working.passages[: len(found.moves)]:
            passage.stage = max(passage.stage, Stage.TAKEN)
        for passage in working.reached(Stage.ORDERED)[len(found.moves) :]:
            self._watch.take_as_awaited(passage, self._node.now_us)

    def _strike_off(self, working: Working | None) -> None:
        if working and working.backs_from:
            self.to_offer_again.append(working.backs_from)
        if working and (working.backs_from or self.holding or not working.is_at_goal):
            self._watch.strike_off(working)

    def _write_afresh(
        self, report: Whereabouts, schedule: Schedule, old: Working | None, found: Found | None
    ) -> None:
        territory, now_us = self._territory, self._node.now_us
        if report.backing and old:  # it cannot get there, or has been sent astray again
            self._node.pulse(wires.BACK_UP, None, (report.train, None))
            self._sheet.withdraw(old, keep=0)
            self._crews.ask(old)
            return
        if old:
            self._watch.strike_off(old)
        if not report.under:
            origin = territory.place_at(schedule.origin, schedule.way, starting=True)
            behind = -math.inf if schedule.way == "right" else math.inf
            found = Found(origin, (), behind) if origin else None
        if not found or not (working := working_for(schedule, found.head, territory)):
            self._node.report(events.NotDispatched(report.train))
            return
        self._found[report.train] = found
        working.place, working.overhangs = found.tail, bool(found.moves)
        working.joins += sum(move.joins for move in found.moves)
        working.since_us = now_us - round(working.seconds_in(found.tail) * 1e6)
        working.asked_us, working.held = now_us, True
        self._sheet.enter(working)
        for move in found.moves:
            passage = self._sheet.add_passage(working, move)
            passage.stage, passage.taken_us = Stage.TAKEN, working.since_us

    def _turn(self, working: Working) -> float:
        """Of trains that share a place, the one in front has it first."""
        found = self._found.get(working.schedule.name)
        if not found:
            return 0
        return -found.feet if working.schedule.way == "right" else found.feet

    def _standing(self, working: Working) -> Standing:
        train, found = self._meets.at_its_end(working), self._found.get(working.schedule.name)
        can_back = found is not None and not train.is_at_goal
        return Standing(train, found.feet if found else 0, can_back)

    def _back_up(self, retreat: Retreat) -> None:
        territory, sheet, (name, moves, into) = self._territory, self._sheet, retreat
        old = sheet.named(name)
        assert old
        way, back = old.schedule.way, OPPOSITE[old.schedule.way]
        clear_of = territory.end_of(into, way) if into else territory.end_of(old.place, back)
        self._node.report(events.BackUp(name, into.name if into else None))
        self._node.pulse(wires.BACK_UP, None, (name, clear_of))
        working = Working(replace(old.schedule, way=back), old.place, into or old.place, False, {})
        working.joins = sum(move.joins for move in moves)
        working.backs_from = replace(old.schedule, origin=clear_of)
        working.since_us = self._node.now_us - round(working.seconds_in(old.place) * 1e6)
        sheet.remove(old)
        sheet.enter(working)
        for move in moves:
            sheet.add_passage(working, move)
        self._crews.ask(working)
