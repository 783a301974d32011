"""The dispatcher's node: it accepts trains, plans their meets, and orders each line-up in time."""

from typing import Final

from office.dispatcher.crews import Crews
from office.dispatcher.levers import Levers
from office.dispatcher.meets import Meets
from office.dispatcher.real import RealTrains
from office.dispatcher.recovery import Recovery
from office.dispatcher.sheet import Passage, Sheet, Stage, Working, working_for
from office.dispatcher.territory import Move, Territory
from office.dispatcher.watch import Watch
from protocols import events, wires
from protocols.messages import NEVER
from protocols.parts import DispatcherSpec
from protocols.track.trains import Schedule, Whereabouts
from protocols.wired import WiredNode

# Time for the codes and the distant signal. An earlier line-up would hold up motor cars.
_LEAD_S: Final = 270.0
_PAUSE_US: Final = 20_000_000  # between one look at the whole sheet and the next
_RUNNING_PAUSE_US: Final = 30_000_000  # and with no news, while any train is under way
_PLAN_LASTS_US: Final = 90_000_000  # for a train that is under way, and needs no line-up yet


class Dispatcher(WiredNode):
    def __init__(self, spec: DispatcherSpec) -> None:
        super().__init__()
        self._on_duty = self._has_served = spec.on_duty
        self._territory = Territory(spec.plan, spec.wirings)
        # On a model, trains are through a block in seconds.
        self._pause_us, self._running_pause_us, self._plan_lasts_us = (
            round(us * spec.plan.compression)
            for us in (_PAUSE_US, _RUNNING_PAUSE_US, _PLAN_LASTS_US)
        )
        self._lead_s = _LEAD_S * spec.plan.compression
        self._sheet = Sheet()
        self._watch = Watch(self._territory, self._sheet)
        self._meets = Meets(self._territory, self._sheet)
        self._crews = crews = Crews(self, self._sheet)
        parts = self._territory, self._sheet, self._watch, self._meets, crews
        self._levers = Levers(self, *parts)
        self._recovery = Recovery(self, *parts, self._levers)
        self._real = RealTrains(self)
        self._offered: list[Working] = []
        self._at_a_stand = False  # trains are waiting, and it can give none of them anything
        self._think_us, self._thought_us = NEVER, -NEVER
        for wiring in spec.wirings:
            self.listen(wires.LAMP, ((wiring.station, name) for name in wiring.indications if name))
            self.listen(wires.SENT, [wiring.station])
        self.listen(wires.WITHDRAWN, [None])
        self.listen(wires.WHEREABOUTS, [None])
        self.on(wires.WHEREABOUTS, self._take_report)
        self.on(wires.MENDED, self._take_mended)
        self.on(wires.LAMP, self._take_lamp)
        self.on(wires.OFFER, self._take_offer)
        self.on(wires.TRAIN, self._take_train)
        self.on(wires.WITHDRAW, self._withdraw)
        self.on(wires.WITHDRAWN, self._strike_off)
        self.on(wires.ON_DUTY, self._take_duty)

    def _take_lamp(self, lamp: wires.Function, lit: bool) -> None:
        self._watch.see(lamp, lit, self.now_us)
        self._think_by(self.now_us + self._running_pause_us)

    def _take_report(self, _: None, report: Whereabouts) -> None:
        if self._recovery.take(report):
            self._think_by(self.now_us + (0 if self._recovery.holding else self._running_pause_us))
        self._levers.awaiting = True
        while self._recovery.to_offer_again:
            self._take_offer(None, self._recovery.to_offer_again.pop())

    def _take_mended(self, _: None, __: None) -> None:
        self._levers.try_afresh()
        if self._at_a_stand:
            self._think_afresh()

    def _take_offer(self, _: None, schedule: Schedule) -> None:
        if working := self._working_for(schedule):
            self._offered.append(working)
            self._real.offer(working)
        else:
            self.pulse(wires.TRAIN, None, schedule)  # it is left to a person
        self._think_afresh()

    def _take_train(self, _: None, schedule: Schedule) -> None:
        self._forget_real(schedule.name)  # a person who tells of it again knows better
        if working := self._working_for(schedule):
            self._enter(working)
        self._think_afresh()

    def _forget_real(self, train: str) -> None:
        for working in [*self._offered, *self._sheet.workings]:
            if working.schedule.real and working.schedule.name == train:
                (self._offered if working in self._offered else self._sheet).remove(working)
                self._sheet.forget_doubts(train)
                self._think_afresh()
        self._real.withdraw(train)

    def _withdraw(self, train: str, _: None) -> None:
        self._forget_real(train)
        if named := [working for working in self._offered if working.schedule.name == train]:
            self._offered.remove(named[0])
            self.report(events.Withdrawn(train))

    def _strike_off(self, _: None, train: str) -> None:
        if working := self._sheet.named(train):
            self._sheet.remove(working)
            self._think_afresh()

    def _take_duty(self, _: None, on_duty: bool) -> None:
        self._on_duty = on_duty
        self._has_served |= on_duty
        if not on_duty:
            self._levers.tidy(everything=True)
        self._recovery.change_duty(on_duty)
        self.report(events.Dispatcher("on" if on_duty else "off"))
        self._think_afresh()

    def _think_afresh(self) -> None:
        self._levers.try_afresh()
        self._recovery.try_afresh()
        self._think_us = self.now_us

    def work(self) -> None:
        levers = self._levers
        if changed := self._watch.read(self.now_us):
            self._think_by(self._thought_us + self._pause_us)
        if self.now_us >= self._think_us:
            self._think_us, self._thought_us, changed = NEVER, self.now_us, True
            self._think()
        if changed:
            self._real.follow()
        if self._on_duty:
            if changed or self.now_us >= self._crews.due_us:
                self._crews.ask_the_overdue()
            if changed or levers.awaiting or self.now_us >= levers.due_us:
                levers.work(self._sheet.live())
                if levers.baffled:
                    self._recovery.call_the_roll()
                    self._think_by(self.now_us + self._pause_us)
            self.reached(min(levers.due_us, self._crews.due_us))
        self.reached(min(self._think_us, self._watch.due_us))

    def _think_by(self, at_us: int) -> None:
        self._think_us = min(self._think_us, at_us)

    def _working_for(self, schedule: Schedule) -> Working | None:
        """None if the office's levers cannot take it from its origin to its destination."""
        territory, way = self._territory, schedule.way
        place = territory.place_at(schedule.origin, way, starting=True)
        working = working_for(schedule, place, territory) if place else None
        if working and working.place in territory.leading_to(working.goal, way, working.joins):
            return working
        self.report(events.NotDispatched(schedule.name))
        return None

    def _enter(self, working: Working) -> None:
        working.since_us = self.now_us
        if not self._territory.is_open_end(working.schedule.origin):
            working.since_us -= round(working.seconds_in(working.place) * 1e6)  # it is at the end
        if not self._sheet.can_follow(working, working.place):
            self._watch.make_way(working.place)
        self._sheet.enter(working)
        self._real.enter(working)
        self._watch.account_for_signals()

    def _think(self) -> None:
        sheet = self._sheet
        for working in [each for each in sheet.workings if each.is_at_goal and not each.backs_from]:
            if self._has_served:
                self._crews.sign_off(working)
            if self._is_gone(working):
                sheet.remove(working)
        if self._on_duty:
            self._recovery.work()
        if self._on_duty and self._recovery.holding:
            self._line_up_backing()
            return
        self._accept_trains()
        if self._on_duty:
            self._line_up_trains()

    def _line_up_backing(self) -> None:
        self._levers.tidy()
        for working in self._sheet.workings:
            if working.backs_from:
                self._order(working, working.position(self.now_us)[1])
                if working.passages and working.passages[-1].stage == Stage.PLANNED:
                    self._think_by(self.now_us + self._running_pause_us)

    def _accept_trains(self) -> None:
        for working in sorted(self._offered, key=_seniority):
            if self._accepts(working):
                self._offered.remove(working)
                self.pulse(wires.TRAIN, None, working.schedule)
                self._enter(working)
                if self._on_duty:
                    self._meets.plan(working, self.now_us)

    def _line_up_trains(self) -> None:
        sheet = self._sheet
        given = running = False
        for working in sorted(sheet.workings, key=_seniority):
            to_go_s = working.position(self.now_us)[1]
            running |= to_go_s > 0
            in_hand = to_go_s > 0 and to_go_s + working.seconds_ordered() > self._lead_s
            if not in_hand or self.now_us >= working.planned_us + self._plan_lasts_us:
                end, working.planned_us = working.end, self.now_us
                self._meets.plan(working, self.now_us, at_a_stand=self._at_a_stand)
                given |= self._order(working, to_go_s) or working.end is not end
        self._watch.account_for_signals()
        self._levers.tidy()
        if given:
            self._think_by(self.now_us + self._pause_us)  # what one is given may let another go
        elif running:
            self._think_by(self.now_us + self._running_pause_us)
        was_at_a_stand = self._at_a_stand
        self._at_a_stand = not (given or running) and sheet.is_at_a_stand()
        if self._at_a_stand:
            self._recovery.call_the_roll()
            if not was_at_a_stand:
                self._think_by(self.now_us + self._pause_us)

    def _accepts(self, offered: Working) -> bool:
        place = offered.place
        # Once off duty, it still refuses a train that could cause a deadlock for its return.
        if not self._on_duty and (place.one_way or not self._has_served):
            return True
        # In an outage it could take the place of the one before it, and no lamp would ever tell.
        return not self._sheet.exits_before(offered, place) and self._meets.make_room(offered)

    def _is_gone(self, working: Working) -> bool:
        """No lamp tells when a train is taken off dark track, so that goes by the clock."""
        if working.open_end or (stay_us := working.schedule.stay_us) is None:
            return working.open_end
        gone_us = working.since_us + round(2e6 * working.seconds_in(working.place)) + stay_us
        if gone_us + _RUNNING_PAUSE_US > self.now_us:
            self._think_by(gone_us + _RUNNING_PAUSE_US)
            return False
        return True

    def _order(self, working: Working, to_go_s: float) -> bool:
        """Order the line-ups that a train will soon need. True if there were any."""
        ordered = False
        for passage in (passage for passage in working.passages if passage.stage < Stage.TAKEN):
            move = passage.move
            if passage.stage == Stage.PLANNED:
                if (
                    to_go_s > self._lead_s
                    or self._is_in_use(passage)
                    or self._is_blind(working, move)
                ):
                    break
                if self._territory.joins and self._is_early_on_an_oval(working, move):
                    break
                passage.stage, passage.ordered_us, ordered = Stage.ORDERED, self.now_us, True
                train = working.schedule.name
                self.report(events.LineUp(train, move.route.signal, move.target.name))
            to_go_s += working.seconds_through(move)
        return ordered

    def _is_in_use(self, passage: Passage) -> bool:
        return any(passage.move.conflicts(other.move) for other in self._sheet.live())

    @staticmethod
    def _is_early_on_an_oval(working: Working, move: Move) -> bool:
        """A train is given one signal at a time, or late lamps could be put down to the wrong lap.

        And its own tail would hold at stop a signal into the place that it is leaving.
        """
        has_one = len(working.reached(Stage.ORDERED)) > len(working.reached(Stage.TAKEN))
        return has_one or move.target is working.place is not move.origin

    def _is_blind(self, working: Working, move: Move) -> bool:
        """Whether it would follow a train that dark track could hide, if the lamps then failed.

        On a model any track could, since a train may be through a plant between two codes.
        """
        exits = self._sheet.exits_before(working, move.target)
        model = self._territory.compression < 1
        return any(model or way_out.origin.dark or way_out.target.dark for way_out in exits)


def _seniority(working: Working) -> tuple[int, int]:
    """On an oval, trains of one class take their laps in turn."""
    return working.schedule.rank, working.joins_passed
