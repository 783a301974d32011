"""What a model railway tells of a section or a switch, from all its detectors or contacts."""

from typing import Literal

DetectorReading = Literal["occupied", "clear", "unheard"]

SwitchReading = Literal[
    "normal",  # a contact proves it
    "reverse",
    "not_normal",  # its one contact, for that position, is off
    "not_reverse",
    "unproved",  # it has no contacts
    "open",  # its contacts rule out both positions, or one of them has not been heard from
    "dead",  # the link to its turnout is down
]
