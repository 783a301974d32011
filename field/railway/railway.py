"""The node that moves trains over the plan, and works what they work."""

from typing import Any, Final

from field.railway.circuits import TrackCircuits
from field.railway.engineman import SHORT_OF_FEET, Engineman
from field.railway.ground import Ground
from field.railway.monitor import Monitor
from field.railway.switches import Switches
from field.railway.train import FEET_A_SECOND, HAIR, Train
from protocols.messages import NEVER, Key
from protocols.track.aspects import AT_STOP
from protocols.track.plan import OPPOSITE, Piece, Plan, Switch, Track
from protocols.track.trains import Schedule
from protocols.wired import WiredNode

_SETTLE_US: Final = 1_000  # relays take no time here, but they do take several rounds
_CONTACT_US: Final = 500_000  # how often trains that are near each other are looked at
_ENTRY_US: Final = 10_000_000  # and how often one that waits to come on the plan


class Railway(WiredNode):
    def __init__(self, plan: Plan) -> None:
        wires = [("aspect", signal.name) for signal in plan.signals]
        wires += [(wire, it.name) for it in plan.switches for wire in ("throw", "unlocked")]
        super().__init__(wires)
        self._track = Track(plan)
        self._signals = {signal.name: signal for signal in plan.signals}
        self._fixed = {(it.at, it.facing) for it in plan.signals if it.kind == "fixed"}
        self._ground = Ground(self._track)
        self._monitor = Monitor(self._ground, self.report)
        self._switches = Switches(self, self._ground, self._switch_moves)
        self._circuits = TrackCircuits(self, self._ground)
        self._crews: dict[str, Engineman] = {}
        self._schedules: dict[str, Schedule] = {}
        self._waiting: list[Schedule] = []
        self._taken_off_us: dict[str, int] = {}
        self._motions: dict[str, object] = {}
        self._settle_us = self._entry_us = self._contact_us = NEVER

    def take(self, key: Key, value: Any) -> None:
        match key:
            case ("aspect", name):
                self._ground.aspects[name] = value
                self._monitor.aspect_changed(self._signals[name])
                self._alert(self._signals[name].at)
            case ("throw", name):
                self._switches.throw(name, value)
            case ("unlocked", name):
                if self.drive(("lock", name), value) and (value or self.now_us):
                    self.report("electric_lock", switch=name, unlocked=value)
            case ("trainman", name, deed):
                self._switches.handle(name, deed, value)
            case ("train",):
                self._waiting.append(value)
                self._entry_us = self.now_us
            case ("go" | "flag" as order, name) if name in self._crews:
                self._order(self._crews[name], order, value)
            case ("go" | "flag" as order, name):
                self.report("refused", plant=None, lever=name, wanted=order, lock="no such train")
            case ("defect", kind, name):
                self._take_defect(kind, name, value)

    def work(self) -> None:
        if self.now_us >= self._settle_us:
            self._monitor.settle(self.now_us)
            self._settle_us = NEVER
        for switch in self._switches.work():
            self._alert(switch.at)
            self._monitor.touched(self._track.around(switch.at))
        if self.now_us >= self._entry_us:
            self._admit()
        due = [crew for crew in self._crews.values() if crew.due_us <= self.now_us]
        for crew in due:
            self._move(crew)
        for name in [it for it, off_us in self._taken_off_us.items() if self.reached(off_us)]:
            self._take_off(self._crews[name])
        if due or self.now_us >= self._contact_us:
            self._watch_for_contact([crew.train for crew in due])
        self._circuits.work()
        if self._monitor.unsettled:
            self._settle_us = self.now_us + _SETTLE_US
        for crew in self._crews.values():
            if crew.blocker and (crew.blocker.moving or not crew.blocker.pieces):
                crew.look_again(self.now_us)
        if self._waiting and self._entry_us == NEVER and due:
            self._entry_us = self.now_us + _ENTRY_US
        crews_us = (crew.due_us for crew in self._crews.values())
        self.reached(min(self._settle_us, self._entry_us, self._contact_us, *crews_us))

    def _alert(self, joint: str) -> None:
        for crew in self._crews.values():
            if joint in crew.watched:
                crew.due_us = self.now_us
        if self._waiting:
            self._entry_us = min(self._entry_us, self.now_us + _ENTRY_US)

    def _switch_moves(self, switch: Switch) -> None:
        trains = [crew.train for crew in self._crews.values()]
        self._monitor.switch_moves(switch, trains, self.now_us)

    def _take_defect(self, kind: str, name: str, present: bool) -> None:
        if kind == "lamp_out":
            self.drive(("lamp_out", name), present)
        elif kind == "obstructed_switch" and present:
            self._switches.obstructed[name] = self._ground.lying[name]
        elif kind == "obstructed_switch":
            self._switches.obstructed.pop(name, None)
        else:
            sections = (
                self._circuits.unshunted if kind == "loss_of_shunt" else self._circuits.failed
            )
            (sections.add if present else sections.discard)(name)
            self._circuits.touch([name])

    def _order(self, crew: Engineman, order: str, joint: str) -> None:
        train = crew.train
        train.advance(self.now_us)
        crew.due_us = self.now_us
        if order == "flag":
            signal = crew.next_signal()
            crew.flagged = signal.name if signal else None
            return
        if not self._track.leads(train.pieces[-1].end(train.way), joint, train.way):
            if train.speed:
                self.report("refused", plant=None, lever=train.name, wanted="go", lock="moving")
                return
            train.turn_back()
            crew.passed = "restricting"
            self._monitor.passed(train, None)
            self._monitor.touched(train.pieces)
        crew.destination, crew.arrived_at = joint, None
        self._taken_off_us.pop(train.name, None)

    def _admit(self) -> None:
        self._entry_us, barred = NEVER, set()
        for schedule in list(self._waiting):
            if (
                schedule.origin in barred
                or schedule.name in self._crews
                or not self._place(schedule)
            ):
                barred.add(schedule.origin)
            else:
                self._waiting.remove(schedule)

    def _place(self, schedule: Schedule) -> bool:
        """Bring a train on at an open end, or stand it short of a joint, if there is room."""
        track, ground, way, origin = self._track, self._ground, schedule.way, schedule.origin
        pieces: list[Piece] = []
        for piece in (
            it
            for first in track.onward(origin, OPPOSITE[way])[:1]
            for it in ground.onward(first, OPPOSITE[way])
        ):
            pieces.insert(0, piece)
            if sum(it.feet for it in pieces) >= schedule.feet + SHORT_OF_FEET:
                break
        entering, ahead = not pieces, []
        if entering:
            for piece in ground.onward(track.onward(origin, way)[0], way):
                ahead.append(piece)
                if (signal := track.signal_at.get((piece.end(way), way))) and signal.kind == "home":
                    break
            pieces = ahead[:1]
        if not self._has_room(pieces, ahead, schedule):
            return False
        head = 0.0 if entering else max(sum(it.feet for it in pieces) - SHORT_OF_FEET, 1.0)
        train = Train(schedule, pieces, head, self.now_us)
        crew = Engineman(schedule, train, ground, "clear" if entering else "restricting")
        train.speed = crew.fastest(self.now_us) if entering else 0.0
        crew.due_us = self.now_us
        self._crews[train.name], self._schedules[train.name] = crew, schedule
        for piece in pieces:
            self._shunt(train, piece, on=True)
        self.report(
            "train",
            train=train.name,
            state="entered",
            at=origin,
            feet=train.feet,
            rank=schedule.rank,
        )
        return True

    def _has_room(self, pieces: list[Piece], ahead: list[Piece], schedule: Schedule) -> bool:
        way, track, first_block = schedule.way, self._track, True
        for piece in ahead:
            if any(first_block or it.way != way for it in self._ground.trains_on.get(piece, ())):
                return False
            first_block &= (piece.end(way), way) not in track.signal_at
        wanted = {joint for piece in (*pieces, *ahead) for joint in (piece.left, piece.right)}
        coming = (crew for crew in self._crews.values() if not ahead or crew.train.way != way)
        return not (
            any(self._ground.trains_on.get(piece) for piece in pieces)
            or any(crew.train.moving and crew.watched & wanted for crew in coming)
            or any(
                self._is_signalled_into(piece, bool(ahead), schedule) for piece in ahead or pieces
            )
        )

    def _is_signalled_into(self, piece: Piece, entering: bool, schedule: Schedule) -> bool:
        signals = (self._signals[name] for name in self._monitor.promised_over(piece))
        return any(
            it.kind == "home" and self._ground.aspects[it.name] not in AT_STOP
            for it in signals
            if not entering or it.facing != schedule.way
        )

    def _move(self, crew: Engineman) -> None:
        train = crew.train
        train.advance(self.now_us)
        while train.speed and train.to_joint < HAIR and self._cross_joint(crew):
            pass
        while train.pieces and train.to_clear < HAIR:
            last = train.pieces.popleft()
            train.head -= last.feet
            self._shunt(train, last, on=False)
            if not train.pieces:
                self.report("train", train=train.name, state="arrived", at=last.end(train.way))
                return self._take_off(crew)
        arrived_at = crew.arrived_at
        crew.drive(self.now_us)
        self._report_motion(train)
        if crew.arrived_at != arrived_at:
            self.report("train", train=train.name, state="arrived", at=crew.arrived_at)
            if (stay_us := self._schedules[train.name].stay_us) is not None:
                self._taken_off_us[train.name] = self.now_us + stay_us
        return None

    def _cross_joint(self, crew: Engineman) -> bool:
        train = crew.train
        joint = train.pieces[-1].end(train.way)
        following, mishap = self._ground.ahead(train.pieces[-1], train.way)
        if mishap or joint in self._track.plan.buffers:
            self._monitor.derailed(train, mishap or f"it hit the buffer at {joint}")
            self._wreck(train)
        if following is None:
            return False
        if signal := self._track.signal_at.get((joint, train.way)):
            self._monitor.passed(train, signal)
            state = "passed" if crew.pass_signal(signal) else "overran"
            self.report("train", train=train.name, state=state, at=signal.name, aspect=crew.passed)
        elif (joint, train.way) in self._fixed and not crew.restricted:
            crew.passed = "approach"
        train.pieces.append(following)
        self._shunt(train, following, on=True)
        return True

    def _shunt(self, train: Train, piece: Piece, on: bool) -> None:
        trains = self._ground.trains_on[piece]
        (trains.append if on else trains.remove)(train)
        self._circuits.touch([piece.section])
        self._monitor.touched([piece])

    def _take_off(self, crew: Engineman) -> None:
        train = crew.train
        while train.pieces:
            self._shunt(train, train.pieces.pop(), on=False)
        self._monitor.passed(train, None)
        for each in self._crews, self._schedules, self._taken_off_us, self._motions:
            each.pop(train.name, None)
        self._entry_us = self.now_us + _SETTLE_US if self._waiting else NEVER
        self.report("train", train=train.name, state="gone")

    def _watch_for_contact(self, moved: list[Train]) -> None:
        if self.now_us >= self._contact_us:
            self._contact_us, moved = NEVER, [crew.train for crew in self._crews.values()]
        for train in moved:
            for other in self._monitor.neighbours(train) if train.moving else ():
                self._contact_us = min(self._contact_us, self.now_us + _CONTACT_US)
                if self._monitor.collided(train, other, self.now_us):
                    self._wreck(train)
                    self._wreck(other)

    def _wreck(self, train: Train) -> None:
        train.advance(self.now_us)
        train.speed = train.acceleration = 0.0
        self._crews[train.name].due_us = NEVER
        if not train.wrecked:
            train.wrecked = True
            self._report_motion(train)
            self.report("train", train=train.name, state="wrecked")

    def _report_motion(self, train: Train) -> None:
        """Enough for a display to work out where it is at any time."""
        motion = train.pieces[-1], train.way, train.acceleration, train.moving
        if self._motions.get(train.name) != motion:
            self._motions[train.name] = motion
            ends = [piece.end(train.way) for piece in train.pieces]
            self.report(
                "motion",
                train=train.name,
                way=train.way,
                joints=[train.pieces[0].end(OPPOSITE[train.way]), *ends],
                head=round(train.head, 1),
                mph=round(train.speed / FEET_A_SECOND, 2),
                gaining=round(train.acceleration / FEET_A_SECOND, 3),
            )
