"""A telephone set's hook and buttons, and the sound that they let on to the line."""

from dataclasses import dataclass
from typing import NamedTuple

from codeline.telephone.entries import Telephone


class Sound(NamedTuple):
    start: int  # in samples
    pcm: bytes | None  # 16 bits, little-endian; None is the calling tone


@dataclass
class TelephoneSet:
    line: str
    entry: Telephone
    off_hook: bool = False
    bell: bool = False
    lamp: bool = False
    calling_until_us: int = 0
    talk_until_us: int = 0
    speech: Sound | None = None
    speech_until_us: int = 0

    def sound(self, now_us: int) -> Sound | None:
        """The call button takes the transmitter off the line, and the hook takes both off."""
        if not self.off_hook:
            return None
        if now_us < self.calling_until_us:
            return Sound(0, None)
        return self.speech if now_us < min(self.talk_until_us, self.speech_until_us) else None
