"""Works the levers for the trains on the sheet."""

from dataclasses import dataclass
from typing import Any, Final

from office.dispatcher.meets import Meets
from office.dispatcher.sheet import Passage, Sheet, Stage, Working
from office.dispatcher.territory import Lever, Territory
from protocols.messages import NEVER, Key
from protocols.parts import DispatcherOrders
from protocols.track.trains import Schedule
from protocols.wired import WiredNode

# Long enough for the codes and for the distant signal; no longer, for the men on motor cars.
_LEAD_S: Final = 240.0
_THINK_US: Final = 30_000_000
_RETRY_US: Final = 60_000_000  # and twice as long each time
_MOST_TRIES: Final = 7


@dataclass
class _Sending:
    tries: int = 0
    again_us: int = 0
    signal_sent: bool = False


class Dispatcher(WiredNode):
    def __init__(self, orders: DispatcherOrders) -> None:
        lamps = [
            ("lamp", it.station, name or "") for it in orders.wirings for name in it.indications
        ]
        super().__init__([*lamps, *(("sent", it.station) for it in orders.wirings)])
        self._on_duty = orders.on_duty
        self._territory = Territory(orders.plan, orders.wirings)
        self._sheet = Sheet(self._territory)
        self._meets = Meets(self._territory, self._sheet)
        self._sending: dict[Passage, _Sending] = {}
        self._presses: dict[str, list[dict[str, bool]]] = {}  # by station; the first is on its way
        self._think_us = NEVER

    def take(self, key: Key, value: Any) -> None:
        match key:
            case ("lamp", station, name):
                self._sheet.see((station, name), value)
            case ("sent", station) if self._presses.get(station):
                del self._presses[station][0]
                if self._presses[station]:
                    self.pulse(("press", station), self._presses[station][0])
            case ("train",):
                self._enter(value)
            case ("dispatcher",):
                self._on_duty, self._think_us = value, self.now_us
                self.report("dispatcher", state="on" if value else "off")

    def work(self) -> None:
        if self._sheet.read_lamps(self.now_us) or self.now_us >= self._think_us:
            self._think()
        for passage, sending in list(self._sending.items()) if self._on_duty else ():
            self._work_levers(passage, sending)
        self.reached(self._think_us)

    def _enter(self, schedule: Schedule) -> None:
        territory, way = self._territory, schedule.way
        place = territory.place_at(schedule.origin, way, starting=True)
        goal = territory.place_at(schedule.destination, way, starting=False)
        if place and goal and place in territory.leading_to(goal, way):
            self._sheet.enter(Working(schedule, goal, place, self.now_us))
            self._think_us = self.now_us

    def _think(self) -> None:
        self._think_us, sheet = NEVER, self._sheet
        for working in [it for it in sheet.workings if it.place is it.goal]:
            if self._territory.is_open_end(working.schedule.destination) or self._is_taken_off(
                working
            ):
                sheet.strike_off(working)
        for working in (
            sorted(sheet.workings, key=lambda it: it.schedule.rank) if self._on_duty else ()
        ):
            self._meets.plan(working, self.now_us)
            self._order(working)
            if working.position(self.now_us)[1]:
                self._think_us = min(self._think_us, self.now_us + _THINK_US)

    def _is_taken_off(self, working: Working) -> bool:
        if working.schedule.stay_us is None:
            return False
        to_go_us = round(working.position(working.since_us)[1] * 1e6)
        gone_us = working.since_us + 2 * to_go_us + working.schedule.stay_us + _THINK_US
        self._think_us = min(self._think_us, gone_us) if gone_us > self.now_us else self._think_us
        return gone_us <= self.now_us

    def _order(self, working: Working) -> None:
        to_go_s = working.position(self.now_us)[1]
        for passage in (it for it in working.passages if it.stage < Stage.TAKEN):
            if passage.stage == Stage.PLANNED:
                if to_go_s > _LEAD_S or self._is_in_use(passage):
                    return
                passage.stage, self._sending[passage] = Stage.ORDERED, _Sending()
                self._think_us = self.now_us + 1  # a train behind it may now follow
                move = passage.move
                self.report(
                    "line_up",
                    train=working.schedule.name,
                    signal=move.route.signal,
                    into=move.target.name,
                )
            to_go_s += working.seconds_through(passage.move)

    def _is_in_use(self, passage: Passage) -> bool:
        passages = (it for working in self._sheet.workings for it in working.passages)
        live = (it for it in passages if Stage.PLANNED < it.stage < Stage.DONE)
        return any(passage.move.conflicts(it.move) for it in live)

    def _work_levers(self, passage: Passage, sending: _Sending) -> None:
        move = passage.move
        restored = dict.fromkeys(move.signal_levers, False)
        if passage.stage >= Stage.TAKEN:
            self._press(restored)
            del self._sending[passage]
        elif passage.stage == Stage.ORDERED:
            levers: dict[Lever, bool] = {}
            if sending.tries < _MOST_TRIES and self.reached(sending.again_us):
                # A stick signal whose restoring code was lost will not clear until it gets one.
                if sending.tries > 2:
                    self._press(restored)
                sending.again_us = self.now_us + (_RETRY_US << sending.tries)
                sending.tries, sending.signal_sent = sending.tries + 1, False
                self.reached(sending.again_us)
                levers |= move.switch_levers
            one_station = (
                len({station for station, _ in (*move.switch_levers, *move.signal_levers)}) == 1
            )
            if not sending.signal_sent and (
                one_station or self._sheet.lit.issuperset(move.switch_lamps)
            ):
                sending.signal_sent = True
                levers |= move.signal_levers
            self._press(levers)

    def _press(self, levers: dict[Lever, bool]) -> None:
        """One code at a time for each station, or a lever's restoring could be overtaken."""
        for station in dict.fromkeys(station for station, _ in levers):
            presses = self._presses.setdefault(station, [])
            presses.append({name: value for (at, name), value in levers.items() if at == station})
            if len(presses) == 1:
                self.pulse(("press", station), presses[0])
