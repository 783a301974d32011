"""Sound files: speech coming in, and what a set heard going out."""

import base64
import struct
from pathlib import Path
from typing import Final

import numpy as np
import soundfile

from codeline.errors import Place, Problem, Unusable
from codeline.telephone.ear import Samples
from codeline.telephone.entries import LONGEST_SOUND_S
from codeline.telephone.figures import RATE

RATES: Final = range(4000, 192_001)
MOST_CHANNELS: Final = 8
MOST_SAMPLES: Final = (2**32 - 64) // 2  # a WAV file counts its bytes in 32 bits


def read_speech(path: Path, place: Place | None) -> dict[str, str]:
    """A sound file as a `Speech` is written: one channel, at the telephone's rate."""

    def refuse(cause: str, cure: str) -> Unusable:
        return Unusable(Problem(place, f"'{path}' {cause}", cure))

    try:
        if path.exists() and not path.is_file():
            raise refuse("is not a file", "Give the path of a WAV file.")
        with path.open("rb") as raw, soundfile.SoundFile(raw) as file:
            rate = file.samplerate
            if rate not in RATES or file.channels > MOST_CHANNELS:
                cure = f"Use {RATES[0]:,} to {RATES[-1]:,} Hz, and up to {MOST_CHANNELS} channels."
                raise refuse(f"has {file.channels} channel(s) at {rate:,} Hz", cure)
            if file.frames > rate * LONGEST_SOUND_S:
                cause = f"lasts {file.frames / rate:.1f} s, past the limit of {LONGEST_SOUND_S} s"
                raise refuse(cause, "Cut it into parts.")
            blocks = []
            while len(block := file.read(rate, always_2d=True)):
                blocks.append(block.mean(axis=1))
    except OSError as error:
        cause = f"cannot be read: {(error.strerror or str(error)).lower()}"
        raise refuse(cause, "Check the path and its rights.") from None
    except (soundfile.SoundFileError, ValueError):
        raise refuse("is not a sound file that can be read", "Save it as a PCM WAV.") from None
    if not blocks:
        raise refuse("has no sound in it", "Record it again.")
    sound = np.concatenate(blocks)
    if not np.isfinite(sound).all():
        raise refuse("has samples that are not numbers", "Save it as a PCM WAV.")
    pcm = as_pcm(_resample(sound.clip(-1, 1), rate))
    return {"name": path.name, "pcm": base64.b64encode(pcm).decode()}


def _resample(sound: Samples, rate: int) -> Samples:
    """By FFT: scipy.signal has it too, but takes longer to import than a run takes."""
    if rate == RATE:
        return sound
    seconds = len(sound) // rate + 2  # padded, so that the end does not wrap round to the start
    spectrum = np.fft.rfft(sound, seconds * rate)
    resampled = np.fft.irfft(spectrum, seconds * RATE) * RATE / rate
    return np.asarray(resampled[: -(-len(sound) * RATE // rate)])


def as_pcm(sound: Samples) -> bytes:
    """What is past full scale is clipped."""
    return bytes(np.rint(sound * 2**15).clip(-(2**15), 2**15 - 1).astype("<i2").tobytes())


def header(samples: int) -> bytes:
    """Written whole before the samples, so that they can go down a pipe."""
    form = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 1, RATE, 2 * RATE, 2, 16)
    data = struct.pack("<4sI", b"data", 2 * samples)
    return struct.pack("<4sI4s", b"RIFF", 36 + 2 * samples, b"WAVE") + form + data
