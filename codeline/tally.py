"""Quantiles of many durations, in memory that does not grow with their number."""

import math
from collections import Counter
from functools import lru_cache

from mypy_extensions import mypyc_attr


@lru_cache(maxsize=1024)  # on a quiet line, the same few delays come again and again
def _rounded(seconds: float) -> float:
    return float(f"{seconds:.4g}")


@mypyc_attr(serializable=True)
class Tally:
    """A histogram of durations, each rounded to four significant figures."""

    def __init__(self) -> None:
        self.count = 0
        self._seen: Counter[float] = Counter()

    def add(self, seconds: float) -> None:
        self.count += 1
        self._seen[_rounded(seconds)] += 1

    def quantile(self, share: float) -> float | None:
        """The least value that this share of all do not exceed; None if there are none."""
        wanted = max(math.ceil(share * self.count), 1)
        for seconds in sorted(self._seen):
            wanted -= self._seen[seconds]
            if wanted <= 0:
                return seconds
        return None
