"""A profile from a recording's whole codes. Only what the recording shows is marked measured."""

from collections.abc import Mapping
from itertools import pairwise
from statistics import fmean, median
from typing import Any, Final

from codeline.captures import Recording
from codeline.quantities import DURATION
from compose.profile import ProfileFile
from compose.recordings.timing import rests, step_lengths
from protocols.profile import Kind

_RESTS: Final[dict[Kind, str]] = {"control": "office_rest", "indication": "station_rest"}
_SAME_TEMPO: Final = 0.05  # within this, the other profile's waits are left as they are
_LEAST_WAITING: Final = 3  # codes that start after much the same least rest, to show that rest
_SAME_REST: Final = 1.05
_LONGEST_REST: Final = 4  # long steps; a steady gap beyond that is the traffic's, not the unit's


def fit(
    recording: Recording, counted: Mapping[Kind, int], like: ProfileFile, name: str
) -> ProfileFile:
    """`counted` is how many codes showed the number of steps, for each kind that any did."""
    draft = _Draft(like, recording.capture.path.name)
    for kind, codes in counted.items():
        key = f"{kind}_functions"
        functions = getattr(recording.profile.layout, key)
        draft.measure(key, functions, f"Counted in {codes} codes, given the call's length.")
    longest_us = _fit_steps(draft, recording)
    _fit_waits(draft, recording, longest_us)
    if (delay_us := recording.profile.timing.relay_delay_us) != draft["relay_delay"]:
        draft.assume("relay_delay", delay_us, "Chosen to filter the bounce and keep the steps.")
    heading = {"name": name, "title": f"Learned from a recording, like {like.name}", "note": None}
    profile = ProfileFile.model_validate(draft.written | heading)
    for _, cause, _ in profile.contradictions():
        cure = "Record a sounder line, or write the profile by hand."
        recording.capture.refuse(f"its timing makes no working code: {cause}", cure)
    return profile


class _Draft:
    def __init__(self, like: ProfileFile, source: str) -> None:
        self.written = like.as_written()
        self._like = like
        self._source = "".join(filter(str.isprintable, source))

    def __getitem__(self, key: str) -> int:
        """As the other profile has it."""
        return int(self._like.rated[key].value)

    def measure(self, key: str, value: object, note: str) -> None:
        self.written[key] = self._rated(value, "measured", note) | {"source": self._source}

    def assume(self, key: str, value_us: float, note: str) -> None:
        if round(value_us) != self[key]:
            self.written[key] = self._rated(_spell(value_us), "assumed", note)

    @staticmethod
    def _rated(value: object, standing: str, note: str) -> dict[str, Any]:
        return {"value": value, "standing": standing, "note": note}


def _spell(length_us: float) -> str:
    return DURATION.spell(max(int(round(length_us, -2)), 100))


def _fit_steps(draft: _Draft, recording: Recording) -> int:
    """Returns the longest step."""
    classes = step_lengths(recording.codes)
    means_us = []
    for length in "short", "long":
        own = {it.parity: found for it, found in classes.items() if it.length == length}
        if not own:
            cure = "Record codes to several stations."
            recording.capture.refuse(f"its whole codes have no {length} step to measure", cure)
        apart = "; ".join(
            f"{len(found)} {parity} steps, {_spell(fmean(found))}" for parity, found in own.items()
        )
        # The mean of the two means, so that a bias cancels however many there are of each.
        means_us.append(fmean(map(fmean, own.values())))
        draft.measure(length, _spell(means_us[-1]), f"Means: {apart}.")

    every = sorted(it for found in classes.values() for it in found)
    between = [it for it in every if means_us[0] < it < means_us[1]]
    gaps = pairwise([means_us[0], *between, means_us[1]])
    low_us, high_us = max(gaps, key=lambda gap: gap[1] - gap[0])
    note = f"Midway in the gap between short and long steps, {_spell(low_us)} to {_spell(high_us)}."
    draft.measure("long_from", _spell((low_us + high_us) / 2), note)
    return every[-1]


def _fit_waits(draft: _Draft, recording: Recording, longest_us: int) -> None:
    timing = recording.profile.timing
    # A unit's start shows on the line a relay delay after its rest is over.
    seen = {
        _RESTS[kind]: sorted(it - timing.relay_delay_us for it in found)
        for kind, found in rests(recording.codes).items()
    }
    waits: dict[str, float] = {}
    for key, found in seen.items():
        # Codes that were waiting start as soon as they may, and so pile up at the least rest.
        waiting = [it for it in found if it <= found[0] * _SAME_REST]
        if len(waiting) >= _LEAST_WAITING and longest_us < found[0] < _LONGEST_REST * longest_us:
            waits[key] = median(waiting)
            note = f"The least rest, which {len(waiting)} codes kept. The unit may need less."
            draft.measure(key, _spell(waits[key]), note)
    measured = bool(waits)

    tempo = timing.long_us / draft["long"]
    tempo = 1 if abs(tempo - 1) < _SAME_TEMPO else tempo
    scale = fmean(it / draft[key] for key, it in waits.items()) if measured else tempo
    scale = min(
        [scale, *(found[0] / draft[key] for key, found in seen.items() if key not in waits)]
    )
    scaled = "Not shown by the recording; scaled to suit what is."
    for key in _RESTS.values():
        if key not in waits:
            waits[key] = max(draft[key] * scale, longest_us * 1.15)
            draft.assume(key, waits[key], scaled)

    rest_us = min([*waits.values(), *(found[0] for found in seen.values())])
    midway_us, reset_us = (longest_us + rest_us) / 2, draft["reset"] * scale
    if measured:
        note = f"Midway between the longest step, {_spell(longest_us)}, and the least rest."
        draft.measure("reset", _spell(midway_us), note)
    else:
        draft.assume(
            "reset", reset_us if 1.1 * longest_us < reset_us < rest_us else midway_us, scaled
        )
    if (slower := max(tempo, scale)) > 1 + _SAME_TEMPO:
        for key in "no_answer", "answer_wait", "cutout_after", "cutout_within":
            draft.assume(key, round(draft[key] * slower, -5), scaled)
