"""The safety monitor. It knows nothing of routes, locks or track circuits.

It walks the rails as the switches really lie, and looks at where trains really are. So a mistake in
the locking, or in how the locking was derived from the plan, cannot hide from it. A real train
it can see only by its detectors.
"""

from collections.abc import Callable, Iterable

from field.railway.ground import Ground
from field.railway.promises import Promises
from field.railway.train import Train
from protocols import events
from protocols.track.plan import Piece, Signal, Switch


class Monitor:
    def __init__(self, ground: Ground, report: Callable[[events.Event], None]) -> None:
        self.promises = Promises(ground, self._breach)
        self._ground, self._track = ground, ground.track
        self._report = report
        self._signalled: set[Train] = set()  # those that a home signal has let into its plant
        self._trains_near = {piece: self._near(piece) for piece in ground.trains_on}

    def passed(self, train: Train, signal: Signal, flagged: bool) -> None:
        """A train that is flagged past a signal has been promised nothing."""
        signalled = signal.kind == "home" and not flagged
        (self._signalled.add if signalled else self._signalled.discard)(train)

    def forget(self, train: Train) -> None:
        """Forget what signals promised a train that has turned back or gone."""
        self._signalled.discard(train)
        self.promises.touched(train.pieces)

    def switch_moves(self, switch: Switch, trains: Iterable[Train], now_us: int) -> list[Train]:
        """Judge a switch that is about to move. Returns the trains that it derails."""
        what, derailed = f"switch {switch.name} moved", []
        sides = [self._track.around(joint) for joint in switch.joints]
        for train in trains:
            if any(sum(piece in around for piece in train.pieces) > 1 for around in sides):
                self._breach("switch_under_train", f"{what} under {train.name}")
                derailed += [train] if train.moving else []
            elif self._is_committed(train, switch, now_us):
                self._breach("switch_in_route", f"{what} in front of {train.name}")
        # A hand switch may be opened under a clear signal; that puts the signal to stop. And the
        # train that it is thrown for may stand in its section.
        if switch.kind != "power":
            return derailed
        for section in self.promises.detected_on(self._track.under(switch)):
            self._breach("switch_under_train", f"{what} with a train detected on {section}")
        for joint in switch.joints:
            for name in self.promises.clear_over(joint):
                self._breach("switch_in_route", f"{what} while signal {name} was clear over it")
        return derailed

    def derailed(self, train: Train, mishap: str) -> None:
        self._breach("derailment", f"{train.name} ran off the rails: {mishap}")

    def neighbours(self, train: Train) -> list[Train]:
        """The trains that it could touch before either reaches another joint."""
        found = []
        for piece in train.pieces:
            for trains in self._trains_near[piece]:
                for other in trains:
                    if other is not train and other not in found:
                        found.append(other)
        return found

    def _near(self, piece: Piece) -> list[list[Train]]:
        """The trains on it, and on each piece that it meets at a switch or a crossing."""
        track, pieces = self._track, [piece]
        for joint in piece.left, piece.right:
            pieces += track.around(joint) if joint in track.switch_at else []
            pieces += track.across(joint)
        return [self._ground.trains_on[near] for near in dict.fromkeys(pieces)]

    def collided(self, train: Train, other: Train, now_us: int) -> bool:
        shared = (piece for piece in train.pieces if piece in other.pieces)
        spans = ((train.span(piece, now_us), other.span(piece, now_us)) for piece in shared)
        touching = any(max(a[0], b[0]) <= min(a[1], b[1]) for a, b in spans)
        if touching or self._ground.fouled(train, now_us) & self._ground.fouled(other, now_us):
            self._breach("collision", f"{train.name} and {other.name} collided")
            return True
        return False

    def _is_committed(self, train: Train, switch: Switch, now_us: int) -> bool:
        """It cannot stop short of the switch, or has passed or must pass the home signal for it."""
        train.advance(now_us)
        signalled = train in self._signalled
        for _, end, feet in self._ground.before(train):
            unstoppable = feet < train.stopping_feet
            if not (unstoppable or (signalled and switch.kind == "power")):
                return False
            if end.joint in switch.joints:
                return True
            if end.signal:
                signalled = unstoppable and end.signal.kind == "home"
        return False

    def _breach(self, rule: str, description: str) -> None:
        self._report(events.Violation(rule, description))
