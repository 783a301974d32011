"""Finds the reading of a capture that makes most of it into whole codes."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Final, NamedTuple

from codeline.captures import Capture, Polarity, Recording, choose, read_capture
from codeline.captures.choice import candidates
from codeline.entry import LONGEST_NAME
from codeline.output import create
from compose.files.writing import write_yaml
from compose.profile import ProfileFile
from compose.recordings.fit import fit
from compose.recordings.sketch import Sketch, sketch
from compose.views.terminal import count
from protocols.profile import Profile

LEAST_CODES: Final = 3
_FILTERS: Final = (1, 2, 3, 5, 8, 0.2)  # times the relay delay, in order of preference
_RECORD_MORE = f"Record {LEAST_CODES} whole codes at the least, and 30 if you can."


class Learned(NamedTuple):
    profile: ProfileFile
    recording: Recording  # as that profile reads it


class _Reading(NamedTuple):
    sketch: Sketch
    recording: Recording


def learn(
    path: Path,
    like: ProfileFile,
    name: str,
    channel: str | None = None,
    polarity: Polarity | None = None,
) -> Learned:
    capture = read_capture(path, round(like.figures.timing.relay_delay_us * min(_FILTERS)))
    readings = (
        reading
        for way in candidates(capture, channel, polarity)
        for reading in _readings(capture, like.figures, *way)
    )
    best = max(readings, key=lambda reading: len(reading.recording.whole), default=None)
    if not best:
        capture.refuse("it has too few steps, short and long, to learn from", _RECORD_MORE)
    _check_enough(best.recording, like)

    # Only now is it known what a code is, and so whether another channel holds other codes.
    capture = read_capture(path, best.sketch.profile.timing.relay_delay_us)
    recording = choose(capture, best.sketch.profile, channel, polarity)
    _check_enough(recording, like)
    name = "".join(filter(str.isprintable, name)).strip()[:LONGEST_NAME] or "learned"
    profile = fit(recording, best.sketch.counted, like, name)
    return Learned(profile, replace(recording, profile=profile.figures))


def write_profile(profile: ProfileFile, path: Path, overwrite: bool) -> None:
    """With every value written out, so that it needs no other file."""
    with create(path, overwrite) as file:
        write_yaml(profile.as_written() | {"version": 1}, file)


def _readings(capture: Capture, like: Profile, name: str, polarity: Polarity) -> Iterator[_Reading]:
    """With ever more of the bounce filtered out, until no code is the worse for it."""
    for times in _FILTERS:
        trace = capture.channels[name].filtered(round(like.timing.relay_delay_us * times))
        found = sketch(trace, trace.starts_high == (polarity == "normal"), like)
        if found and trace.briefest_us < found.profile.timing.short_us / 2:
            alone = replace(capture, channels={name: trace})
            recording = Recording(alone, found.profile, name, polarity)
            yield _Reading(found, recording)
            if recording.whole and not _rejected(recording):
                return


def _rejected(recording: Recording) -> int:
    return sum(not (heard.code or heard.cut_off) for heard in recording.codes)


def _check_enough(recording: Recording, like: ProfileFile) -> None:
    whole, rejected = len(recording.whole), _rejected(recording)
    if whole >= max(LEAST_CODES, rejected):
        return
    timing = recording.profile.timing
    cause = (
        f"too little to learn from: {recording.channel} has steps of about "
        f"{timing.short_us / 1e3:.0f} and {timing.long_us / 1e3:.0f} ms, which make "
        f"{count(whole, 'whole code')} like those of {like.name}, and {rejected:,} rejected"
    )
    other_call = "If it is a code line, give --like a profile with its kind of station call."
    recording.capture.refuse(cause, other_call if rejected > whole else _RECORD_MORE)
