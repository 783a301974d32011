"""The trains that are on the plan. Each is moved only when something about it changes."""

from typing import Final

from field.railway.circuits import TrackCircuits
from field.railway.engineman import Engineman
from field.railway.ground import Ground
from field.railway.monitor import Monitor
from field.railway.train import FEET_A_SECOND, HAIR, Train
from protocols import events, wires
from protocols.messages import NEVER
from protocols.track.aspects import AT_STOP
from protocols.track.plan import OPPOSITE, Piece, Way
from protocols.wired import WiredNode

_CONTACT_US: Final = 500_000  # how often trains that could touch are looked at


class Fleet:
    def __init__(
        self, node: WiredNode, ground: Ground, circuits: TrackCircuits, monitor: Monitor
    ) -> None:
        self.crews: dict[str, Engineman] = {}
        self._node, self._ground, self._track = node, ground, ground.track
        self._circuits, self._monitor = circuits, monitor
        distants = (signal for signal in ground.track.plan.signals if not signal.can_stop)
        self._distants = {(signal.at, signal.facing): signal for signal in distants}
        self._taken_off_us: dict[str, int] = {}
        self._motions: dict[str, object] = {}  # as last reported
        self._near: dict[Train, None] = {}  # those that could touch another
        self._contact_us = NEVER
        self._due_us = NEVER  # the soonest that any of them needs looking at

    def add(self, crew: Engineman) -> None:
        train, schedule = crew.train, crew.schedule
        self.crews[train.name] = crew
        self._wake(crew)
        for piece in train.pieces:
            self._shunt(train, piece, on=True)
        at = self._track.name_of(schedule.origin, OPPOSITE[train.way])
        feet, rank = train.feet, schedule.rank
        self._node.report(events.Train(train.name, "entered", at=at, feet=feet, rank=rank))

    def alert(self, joint: str, way: Way) -> None:
        """Wake the trains going this way that are watching a joint where something has changed."""
        for crew in self.crews.values():
            if joint in crew.watched and crew.train.way == way:
                self._wake(crew)

    def flag(self, name: str) -> None:
        """Let a train pass its next signal at stop."""
        if crew := self._crew_for_order(name, "flag"):
            signal = crew.next_signal()
            crew.flagged = signal.name if signal else None

    def make_heedless(self, name: str, heedless: bool) -> None:
        if crew := self._crew_for_order(name, "heedless"):
            crew.heedless = heedless

    def send(self, name: str, joint: str) -> None:
        if not (crew := self._crew_for_order(name, "go")):
            return
        train, leads, joint = crew.train, self._track.leads, self._track.joint(joint)
        way, back = train.way, OPPOSITE[train.way]
        if not leads(train.pieces[-1].end(way), joint, way):
            if train.speed or not leads(train.pieces[0].end(back), joint, back):
                self._refuse(name, "go", "moving" if train.speed else "no route")
                return
            crew.turn_back()
            self._monitor.forget(train)
        crew.destination, crew.joins, crew.arrived_at, crew.backing = joint, 0, None, None
        self._taken_off_us.pop(name, None)

    def back_up(self, name: str, joint: str | None) -> None:
        """Have a train back until it is clear of a joint; or with none, give that up."""
        crew = self._crew_for_order(name, "back up")
        if crew and not crew.train.speed and bool(joint) != bool(crew.backing):
            self._reverse(crew, backing=joint)

    def _reverse(self, crew: Engineman, backing: str | None) -> None:
        """It takes the traffic of its block, or else puts that block's signals to stop."""
        crew.turn_back()
        crew.backing, crew.arrived_at, crew.must_stop = backing, None, False
        self._monitor.forget(crew.train)
        self.take_traffic(crew.train)

    def take_traffic(self, train: Train) -> None:
        for piece in train.pieces:
            self._node.drive(wires.PLACED, piece.section or "", (train.way, self._node.now_us))

    def work(self) -> bool:
        """Move the trains that are due. True if any has moved or gone."""
        node, now_us = self._node, self._node.now_us
        if not node.reached(self._due_us):
            return False
        due = [crew for crew in self.crews.values() if crew.due_us <= now_us]
        for crew in due:
            self._move(crew)
        spent = [name for name, off_us in self._taken_off_us.items() if off_us <= now_us]
        for name in spent:
            self._take_off(self.crews[name].train)
        self._watch_for_contact([crew.train for crew in due])
        self._due_us = min([self._contact_us, *self._taken_off_us.values()])
        for crew in self.crews.values():
            if crew.blocker and (crew.blocker.moving or not crew.blocker.pieces):
                crew.look_again(now_us)
            if crew.due_us < self._due_us:
                self._due_us = crew.due_us
        node.reached(self._due_us)
        return bool(due or spent)

    def _wake(self, crew: Engineman) -> None:
        self._due_us = crew.due_us = self._node.now_us

    def _crew_for_order(self, name: str, order: str) -> Engineman | None:
        crew = self.crews.get(name)
        if crew is None or crew.train.wrecked:
            self._refuse(name, order, "wrecked" if crew else "no such train")
            return None
        crew.train.advance(self._node.now_us)
        self._wake(crew)
        return crew

    def _move(self, crew: Engineman) -> None:
        train, now_us = crew.train, self._node.now_us
        train.advance(now_us)
        while train.speed and train.to_joint < HAIR and self._cross_joint(crew):
            pass
        while train.to_clear < HAIR:
            last = train.leave_piece()
            self._shunt(train, last, on=False)
            if not train.pieces:
                if not crew.backing:
                    self._node.report(events.Train(train.name, "arrived", at=last.end(train.way)))
                self._take_off(train)
                return
            crew.must_stop |= crew.has_backed_clear()
        if crew.backing and crew.must_stop and not train.speed:
            self._reverse(crew, backing=None)
        arrived_at = crew.arrived_at
        crew.drive(now_us)
        self._report_motion(train)
        if crew.arrived_at != arrived_at:
            at = crew.arrived_at and self._track.name_of(crew.arrived_at, train.way)
            self._node.report(events.Train(train.name, "arrived", at=at))
            if crew.schedule.stay_us is not None:
                self._taken_off_us[train.name] = now_us + crew.schedule.stay_us

    def _cross_joint(self, crew: Engineman) -> bool:
        train = crew.train
        joint, signal, following, mishap = self._ground.ahead[train.way][train.pieces[-1]]
        if mishap or joint in self._track.plan.buffers:
            self._monitor.derailed(train, mishap or f"it hit the buffer at {joint}")
            self.wreck(train)
        if following is None:
            return False
        if signal:
            allowed = crew.pass_signal(signal)
            self._monitor.passed(train, signal, flagged=allowed and crew.passed in AT_STOP)
            state: events.TrainState = "passed" if allowed else "overran"
            self._node.report(events.Train(train.name, state, at=signal.name, aspect=crew.passed))
            equipped = signal.train_stop and crew.schedule.train_stop
            if equipped and not self._node.read(wires.RELAY, signal.train_stop or ""):
                crew.must_stop, crew.heedless = True, False
                self._node.report(events.Train(train.name, "tripped", at=signal.name))
        elif (distant := self._distants.get((joint, train.way))) and not crew.restricted:
            crew.passed = "clear" if self._ground.aspects[distant.name] == "clear" else "approach"
        crew.pass_joint(joint)
        train.enter_piece(following)
        self._shunt(train, following, on=True)
        return True

    def _shunt(self, train: Train, piece: Piece, on: bool) -> None:
        trains = self._ground.trains_on[piece]
        (trains.append if on else trains.remove)(train)
        for crew in self.crews.values() if on else ():
            watching = crew.on_the_lookout and piece.end(crew.train.way) in crew.watched
            if watching and crew.train is not train:
                crew.look_again(self._node.now_us)
        self._circuits.touch(piece.section)
        self._monitor.promises.touched([piece])

    def _take_off(self, train: Train) -> None:
        while train.pieces:
            self._shunt(train, train.pieces.pop(), on=False)
        self._monitor.forget(train)
        for table in self.crews, self._taken_off_us, self._motions:
            table.pop(train.name, None)
        self._node.report(events.Train(train.name, "gone"))

    def _watch_for_contact(self, moved: list[Train]) -> None:
        now_us = self._node.now_us
        if now_us >= self._contact_us:
            moved, self._near, self._contact_us = [*self._near, *moved], {}, NEVER
        for train in moved:
            for other in self._monitor.neighbours(train):
                if train.wrecked and other.wrecked:
                    continue
                if self._monitor.collided(train, other, now_us):
                    self.wreck(train)
                    self.wreck(other)
                elif train.moving or other.moving:
                    self._near[train] = None
                    self._contact_us = min(self._contact_us, now_us + _CONTACT_US)

    def wreck(self, train: Train) -> None:
        if not train.wrecked:
            train.wreck(self._node.now_us)
            self.crews[train.name].due_us, self._due_us = NEVER, self._node.now_us
            self._report_motion(train)
            self._node.report(events.Train(train.name, "wrecked"))

    def _refuse(self, name: str, order: str, reason: str) -> None:
        self._node.report(events.Refused(None, name, order, lock=reason))

    def _report_motion(self, train: Train) -> None:
        """Enough for a display to work out where it is at any time."""
        motion = train.pieces[-1], train.way, train.acceleration, train.moving
        if self._motions.get(train.name) != motion:
            self._motions[train.name] = motion
            ends = [piece.end(train.way) for piece in train.pieces]
            self._node.report(
                events.Motion(
                    train=train.name,
                    way=train.way,
                    joints=(train.pieces[0].end(OPPOSITE[train.way]), *ends),
                    head=round(train.head, 1),
                    mph=round(train.speed / FEET_A_SECOND, 2),
                    gaining=round(train.acceleration / FEET_A_SECOND, 3),
                )
            )
