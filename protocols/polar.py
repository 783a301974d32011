"""The coder of a line that the office reverses. Its relay tells normal from reversed.

With a lock-out, the office reverses the line while anyone else sends, and puts it right in the last
off step. A station starts only on a line that has rested normal, and follows only a control that
comes on a normal line.
"""

from mypy_extensions import mypyc_attr

from protocols.coder import StepCoder
from protocols.messages import NEVER
from protocols.profile import Profile


@mypyc_attr(allow_interpreted_subclasses=True)
class PolarCoder(StepCoder):
    def __init__(self, profile: Profile, address: str | None = None) -> None:
        super().__init__(profile, address)
        self._lock_out = profile.layout.lock_out == "polarity"

    def edge(self, now_us: int, on: bool, reversed_: bool = False) -> None:
        if on and self.on_since_us != NEVER:  # only the polarity has changed, which ends no step
            self.free_us = now_us + self._rest_us
        else:
            super().edge(now_us, on)
        self.locked_out = reversed_
        if reversed_ and self._lock_out and self.address is not None and not self._meant:
            self._finish()

    def rouse(self, on_since_us: int, began_us: int | None, reversed_: bool = False) -> None:
        super().rouse(on_since_us, began_us)
        self.locked_out = reversed_

    def may_doze(self) -> bool:
        return False

    def quiet_edges(self) -> int:
        return 0

    def _begin_step(self, now_us: int, step: int) -> None:
        super()._begin_step(now_us, step)
        if self._lock_out and self.address is None and step % 2:
            self.reversing = not self._meant and step < (self._frame or self._incoming).last_step

    def _finish(self) -> None:
        super()._finish()
        self.reversing = False
