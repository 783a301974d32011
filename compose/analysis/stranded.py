"""Which trains were left short of their destinations, where and why, as the events tell it."""

from typing import NamedTuple

from compose.analysis.geometry import head_of, pieces_under
from compose.analysis.trains import TrainRoll
from compose.model.railway.scale import spell_length
from field.railway.ground import Ground
from protocols import events
from protocols.track.aspects import AT_STOP
from protocols.track.plan import Piece, Position, Signal, Track


class Stranded(NamedTuple):
    train: str
    where: str
    why: str


class StrandedFinder:
    """It listens to a run, and can say afterwards what holds each train."""

    def __init__(self, track: Track, trains: TrainRoll) -> None:
        self._track, self._trains = track, trains
        self._lying: dict[str, Position | None] = {}
        self._proceed: set[str] = set()  # the signals that are not at stop
        self._signals = {signal.name: signal for signal in track.plan.signals}
        self._lined: dict[str, str] = {}  # for each train, the signal of its last line-up
        self._not_dispatched: set[str] = set()
        self._refusals: dict[tuple[str | None, str, str], str] = {}  # by plant, lever and way
        self._worked_us = 0

    def listen(self, event: events.Event) -> None:
        match event:
            case events.Track() | events.Motion() | events.Lit():
                pass  # they are most of all events, so they are not held against the rest
            case events.LineUp():
                self._lined[event.train], self._worked_us = event.signal, event.at_us
            case events.Lever():
                self._worked_us = event.at_us
            case events.NotDispatched():
                self._not_dispatched.add(event.train)
            case events.Train(state="gone"):
                self._lined.pop(event.train, None)
                self._not_dispatched.discard(event.train)
            case events.Refused(wanted="left" | "right"):
                self._refusals[event.plant, event.lever, event.wanted] = event.lock
            case events.Switch():
                self._lying[event.switch] = event.position
            case events.SignalAspect() if event.aspect in AT_STOP:
                self._proceed.discard(event.signal)
            case events.SignalAspect():
                self._proceed.add(event.signal)
                signal = self._signals[event.signal]
                self._refusals.pop((signal.plant, signal.lever, signal.facing), None)

    def stranded(self, now_us: int) -> list[Stranded]:
        """The trains that have not arrived. Call it only when no train is moving."""
        ground = Ground(self._track)
        for switch in self._track.plan.switches:
            ground.lay(switch, self._lying.get(switch.name, "normal"))
        found = [
            Stranded(motion.train, self._where(motion), self._why(motion.train, motion, ground))
            for motion in self._trains.short_of_destination()
        ]
        found += [
            Stranded(name, f"waiting to come on at {origin}", "no room was found for it")
            for name, origin in self._trains.waiting(now_us)
        ]
        return found

    def gave_up_us(self, stranded: list[Stranded]) -> int | None:
        """When a lever was last worked, if the dispatcher is on duty and has left a train."""
        left = {train for train, _, _ in stranded} - self._not_dispatched - self._trains.wrecked
        return self._worked_us if left and self._trains.dispatcher else None

    def _where(self, motion: events.Motion) -> str:
        piece, feet = head_of(self._track, motion)
        on = f"on {piece.section}" if piece.section else "on dark track"
        if feet > piece.feet:
            return f"{on}, with its head past {piece.end(motion.way)}"
        short = spell_length(piece.feet - feet, self._track.plan.scale)
        return f"{on}, {short} short of {self._track.name_of(piece.end(motion.way), motion.way)}"

    def _why(self, name: str, motion: events.Motion, ground: Ground) -> str:
        if name in self._trains.wrecked:
            return "it is wrecked"
        under_head, _ = head_of(self._track, motion)
        for piece, (_, signal, _, mishap) in ground.onward(under_head, motion.way):
            if other := self._train_ahead(name, piece):
                return f"{other} is in its way"
            if signal and signal.name not in self._proceed:
                return "; ".join(self._held_at(signal, name))
            if mishap:
                return mishap
        return "no signal, switch or train is seen to hold it"

    def _train_ahead(self, name: str, piece: Piece) -> str | None:
        motions = self._trains.motions()
        sign = 1 if motions[name].way == "right" else -1
        places = {
            train: sign * self._foremost_on(piece, motion)
            for train, motion in motions.items()
            if piece in pieces_under(self._track, motion)
        }
        own = places.pop(name, None)
        ahead = [train for train, place in places.items() if own is None or place > own]
        return min(ahead, key=places.__getitem__, default=None)

    def _foremost_on(self, piece: Piece, motion: events.Motion) -> float:
        """How far a train reaches on a piece that it is on, in feet from the piece's left end."""
        under_head, feet = head_of(self._track, motion)
        feet = feet if under_head is piece else piece.feet
        return feet if motion.way == "right" else piece.feet - feet

    def _held_at(self, signal: Signal, train: str) -> list[str]:
        reasons = [f"signal {signal.name} is at stop"]
        if lock := self._refusals.get((signal.plant, signal.lever, signal.facing)):
            reasons.append(f"its plant refused to clear it ({lock})")
        if not self._trains.dispatcher:
            reasons.append("no dispatcher is on duty")
        elif train in self._not_dispatched:
            reasons.append("the dispatcher leaves this train to a person")
        elif lined := self._lined.get(train):
            reasons.append(f"the dispatcher's last line-up for the train was at {lined}")
        else:
            reasons.append("the dispatcher has ordered no line-up for the train")
        return reasons
