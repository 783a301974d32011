"""Model railways: their scales, and lengths as built.

A file and its journal hold lengths as built. They become scale feet when the plan is drawn, and
everything after that works as at full size.
"""

import re
from typing import Annotated, Final

from pydantic import AfterValidator

# docs/guides/model-sizes.md gives their sources.
RATIOS: Final = {
    "Z": 220.0,
    "N": 160.0,
    "TT": 120.0,
    "HO": 87.1,
    "OO": 76.2,
    "S": 64.0,
    "O": 48.0,
    "G": 22.5,
}
_SMALLEST: Final = 1000


def ratio_of(scale: str) -> float:
    """How many times longer the real thing is."""
    if named := RATIOS.get(scale.strip().upper().replace("0", "O")):
        return named
    match = re.fullmatch(r"\s*1\s*[:/]\s*([0-9]+(?:\.[0-9]+)?)\s*", scale)
    if not match:
        raise ValueError(
            f"'{scale}' is not a scale. Write one of {', '.join(RATIOS)}, or a ratio such as 1:87."
        )
    if not 1 < float(match[1]) <= _SMALLEST:
        raise ValueError(f"'{scale}' is out of range. Give more than 1:1, up to 1:{_SMALLEST}.")
    return float(match[1])


def _check_scale(scale: str) -> str:
    ratio_of(scale)
    return scale


Scale = Annotated[str, AfterValidator(_check_scale)]


def spell_length(feet: float, ratio: float) -> str:
    """Scale feet, as whoever built the railway would measure them."""
    if ratio == 1:
        return f"{feet:,.0f} ft"
    built = feet / ratio
    if built < 3:
        return f"{built * 12:.3g} in ({built * 30.48:.3g} cm)"
    return f"{built:,.1f} ft ({built * 0.3048:,.2f} m)"
