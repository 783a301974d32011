"""A network as a compose file that needs no other, and the command that runs it."""

import io
import shlex
from collections.abc import Iterable
from functools import cache
from pathlib import Path, PurePath
from typing import Any

from codeline.quantities import DURATION
from compose.files.loader import load_profile
from compose.files.shelf import PROFILES
from compose.files.speech import spill_speech
from compose.files.writing import write_yaml
from compose.network import Network
from compose.profile import ProfileFile


def compose_file(
    network: Network, comments: Iterable[str], speech: Path, known_as: str | None = None
) -> bytes:
    """Defaults are left out, and a shipped profile goes by its name.

    Speech that is too long for a compose file is put in the folder `speech`.
    """
    document = network.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    for name, line in network.lines.items():
        if line.profile.as_written() == _shipped(line.profile.name):
            document["lines"][name]["profile"] = line.profile.name
    spill_speech(document, speech.absolute(), known_as)
    text = io.StringIO()
    for comment in comments:
        text.write(f"# {''.join(it if it.isprintable() else ' ' for it in comment)}\n")
    write_yaml(document, text)
    return text.getvalue().encode()


@cache
def _shipped(name: str) -> dict[str, Any] | None:
    profile: ProfileFile | None = load_profile(name) if name in PROFILES.names() else None
    return profile.as_written() if profile else None


def run_command(path: PurePath, seed: int | None, until_us: int | None) -> str:
    file = f"./{path}" if str(path).startswith("-") else str(path)
    words = ["codeline", "run", file, "--single-process"]
    words += [] if seed is None else ["--seed", str(seed)]
    words += [] if until_us is None else ["--until", DURATION.spell(until_us).replace(" ", "")]
    return shlex.join(words)
