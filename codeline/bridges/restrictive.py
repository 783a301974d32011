"""What is safe to believe of an input or a lever that cannot be heard from.

Only its name says what a function is. Those of a plant always follow these customs; where a user's
own do not, the binding has `dead`.
"""

import re
from collections.abc import Collection
from typing import Final

from codeline.bridges.entry import Binding

_TRACK: Final = re.compile(
    r"^\d*[A-Z]{0,2}\d*(T|TK|AK|BK)\d*$|(?i:(?<![a-z])osk?(?![a-z])|track|block|occup|approach)"
)
_SWITCH: Final = re.compile(r"W[ZS]?\d*$|(?i:switch|turnout|points|crossover)")
_POSITION: Final = re.compile(r"(.*?(\d?))[NR](Z?)")


def is_switch(name: str, controls: Collection[str | None]) -> bool:
    if position := _POSITION.fullmatch(name):
        # 25R is a switch's reverse and 24R a signal's right: switches have the odd numbers.
        stem, digit, ending = position.groups()
        if f"{stem}L{ending}" in controls:
            return False
        return f"{stem}N{ending}" in controls or (bool(digit) and int(digit) % 2 == 1)
    return bool(_SWITCH.search(name))


def restrictive(binding: Binding, controls: Collection[str | None]) -> dict[str, bool]:
    """The values for its functions. One that is to stay as it is has none."""
    if binding.dead == "hold" or binding.button:
        return {}
    if binding.dead:
        value = binding.dead == "true"
        return dict(zip(binding.functions, (value, not value), strict=False))
    if binding.input:
        return {name: bool(_TRACK.search(name)) for name in binding.functions}
    return {name: False for name in binding.functions if not is_switch(name, controls)}
