"""The safety monitor. It knows nothing of routes, locks or track circuits.

It walks the rails as the switches really lie, and looks at where trains really are. So a mistake in
the locking, or in how the locking was derived from the plan, cannot hide from it.
"""

from collections.abc import Callable, Iterable

from field.railway.ground import Ground
from field.railway.promises import Promises
from field.railway.train import Train
from protocols.track.plan import Signal, Switch


class Monitor:
    def __init__(self, ground: Ground, report: Callable[..., None]) -> None:
        self.promises = Promises(ground, self._breach)
        self._ground, self._track = ground, ground.track
        self._report = report
        self._signalled: set[Train] = set()  # those that a home signal has let into its plant

    def passed(self, train: Train, signal: Signal, flagged: bool) -> None:
        """A train that is flagged past a signal has been promised nothing."""
        signalled = signal.kind == "home" and not flagged
        (self._signalled.add if signalled else self._signalled.discard)(train)

    def forget(self, train: Train) -> None:
        """It has turned back, or gone."""
        self._signalled.discard(train)
        self.promises.touched(train.pieces)

    def switch_moves(self, switch: Switch, trains: Iterable[Train], now_us: int) -> list[Train]:
        """Gives the trains that it derails."""
        what, derailed = f"switch {switch.name} moved", []
        sides = [self._track.around(joint) for joint in switch.joints]
        for train in trains:
            if any(sum(piece in around for piece in train.pieces) > 1 for around in sides):
                self._breach("switch_under_train", f"{what} under {train.name}")
                derailed += [train] if train.moving else []
            elif self._is_committed(train, switch, now_us):
                self._breach("switch_in_route", f"{what} in front of {train.name}")
        # A hand switch may be opened under a clear signal; that puts the signal to stop.
        for joint in switch.joints if switch.kind == "power" else ():
            for name in self.promises.clear_over(joint):
                self._breach("switch_in_route", f"{what} while signal {name} was clear over it")
        return derailed

    def derailed(self, train: Train, mishap: str) -> None:
        self._breach("derailment", f"{train.name} ran off the rails: {mishap}")

    def neighbours(self, train: Train) -> list[Train]:
        """The trains that it could touch before either reaches another joint."""
        track, pieces = self._track, list(train.pieces)
        for piece in train.pieces:
            for joint in piece.left, piece.right:
                pieces += (
                    [*track.around(joint), *track.across(joint)]
                    if joint in track.switch_at
                    else track.across(joint)
                )
        near = (other for piece in pieces for other in self._ground.trains_on.get(piece, ()))
        return [other for other in dict.fromkeys(near) if other is not train]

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
        for piece, feet in self._ground.before(train):
            joint, unstoppable = piece.end(train.way), feet < train.stopping_feet
            if not (unstoppable or (signalled and switch.kind == "power")):
                return False
            if joint in switch.joints:
                return True
            if signal := self._track.signal_at.get((joint, train.way)):
                signalled = unstoppable and signal.kind == "home"
        return False

    def _breach(self, rule: str, story: str) -> None:
        self._report("violation", rule=rule, story=story)
