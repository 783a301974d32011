"""Which trains a running network has, and where each is."""

from typing import Any

from codeline.errors import Problem, Unusable, suggest
from codeline.records import Record
from compose.analysis.script import ScriptSwitch
from compose.model.network import Network
from compose.model.orders.railway import ExpectTrain, StartTrain, Withdraw
from compose.model.orders.steps import Step, TrainOrder
from protocols import events


class TrainRoll:
    def __init__(self, network: Network, script: ScriptSwitch) -> None:
        railway = network.railway
        self.dispatcher = bool(railway and railway.dispatcher)
        self._sections = {
            frozenset((it.left, it.right)): it.section for it in (railway.track if railway else ())
        }
        self._motions: dict[str, events.Motion | None] = {}  # of the trains on the plan
        self._real: dict[str, events.RealTrain] = {}  # as the dispatcher last told of each
        self._backing_off: set[str] = set()
        self.wrecked: set[str] = set()
        self._arrived: set[str] = set()  # and not sent on
        # Those that have yet to come on, each with when it is ready and where.
        timetable = railway.timetable if railway else {}
        self._called = [(trip.at, name, trip.origin) for name, trip in timetable.items()]
        for step in network.script:
            self.note(step.at, step)
        self._script, self._scripted = script, set(self._called[len(timetable) :])

    def note(self, at_us: int, step: Step) -> None:
        for order in step.orders:
            if isinstance(order, StartTrain):
                self._called.append((at_us, order.train, order.run.origin))

    def check(self, now_us: int, step: Step) -> None:
        """Refuse a step that starts a train that there is, or is for one that there is not."""
        orders = [order for order in step.orders if isinstance(order, TrainOrder | ExpectTrain)]
        if not orders:
            return
        name, starts = orders[0].train, isinstance(orders[0], StartTrain)
        waiting = name in dict(self.waiting(now_us))
        if name in self._real:
            told_again = isinstance(orders[0], StartTrain) and orders[0].run.real
            if not (told_again or isinstance(orders[0], Withdraw | ExpectTrain)):
                cure = "Tell of it again with --real, --from and --to; or use --withdraw."
                raise Unusable(Problem(None, f"'{name}' is a real train, which you drive", cure))
        elif starts and (waiting or name in self._motions):
            raise Unusable(Problem(None, f"there is a train '{name}' already", "Use another name."))
        elif isinstance(orders[0], Withdraw):
            if not waiting:
                cure = "Only a train that has not come on can be withdrawn."
                raise Unusable(Problem(None, f"train '{name}' is not waiting for room", cure))
        elif not starts and name not in self._motions:
            known = suggest(name, self._motions) if self._motions else "Start one with --from."
            cure = "It is waiting for room to come on." if waiting else known
            raise Unusable(Problem(None, f"no train '{name}' is on the railway", cure))

    def listen(self, record: Record) -> None:
        match record:
            case events.Dispatcher(state):
                self.dispatcher = state == "on"
            case events.Motion(name):
                self._motions[name] = record
                if record.moving:
                    self._arrived.discard(name)
            case events.Train(name, "arrived"):
                self._arrived.add(name)
            case events.Train(name, "entered"):
                self._motions.setdefault(name)
                self._strike_off(name)
            case events.Withdrawn(name) | events.Refused(lever=name, wanted="run"):
                self._strike_off(name)
            case events.RealTrain(name, "withdrawn"):
                self._real.pop(name, None)
            case events.RealTrain(name):
                if name not in self._real:
                    self._strike_off(name)
                self._real[name] = record
            case events.Train(name, "wrecked"):
                self.wrecked.add(name)
            case events.BackUp(name, None):
                self._backing_off.add(name)
            case events.Train(name, "gone"):
                if name in self._backing_off and (motion := self._motions[name]):
                    self._called.append((record.at_us, name, motion.joints[-1]))  # it is due again
                self._backing_off.discard(name)
                self._motions.pop(name, None)
                self.wrecked.discard(name)
                self._arrived.discard(name)

    def as_json(self, now_us: int) -> dict[str, dict[str, Any]]:
        waiting = {name: {"state": "waiting"} for name, _ in self.waiting(now_us)}
        real = {
            name: {"state": "real", "believed": told.state, "at": told.at}
            for name, told in self._real.items()
        }
        motions = self._motions.items()
        return waiting | real | {name: self._place(name, it, now_us) for name, it in motions if it}

    def waiting(self, now_us: int) -> list[tuple[str, str]]:
        """The trains that are due and have not come on, each with its origin."""
        return [(name, origin) for at_us, name, origin in self._calls() if at_us <= now_us]

    def motions(self) -> dict[str, events.Motion]:
        """The last motion of each train on the plan."""
        return {name: motion for name, motion in self._motions.items() if motion}

    def short_of_destination(self) -> list[events.Motion]:
        """The last motion of each train that has not arrived."""
        return [motion for name, motion in self.motions().items() if name not in self._arrived]

    def any_moving(self) -> bool:
        return any(motion.moving for motion in self.motions().values())

    def _calls(self) -> list[tuple[int, str, str]]:
        """A train whose step was skipped never comes."""
        skipped = {call for call in self._scripted if self._script.skips(call[0])}
        return [call for call in self._called if call not in skipped]

    def _strike_off(self, name: str) -> None:
        if calls := [call for call in self._calls() if call[1] == name]:
            self._called.remove(min(calls))

    def _place(self, name: str, motion: events.Motion, now_us: int) -> dict[str, Any]:
        state = "moving" if motion.moving else "standing"
        return {
            "state": "wrecked" if name in self.wrecked else state,
            "way": motion.way,
            "mph": round(max(motion.mph + motion.gaining * (now_us - motion.at_us) / 1e6, 0), 1),
            "section": self._sections[frozenset(motion.joints[-2:])],
            "short_of": motion.joints[-1],
        }
