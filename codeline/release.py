"""The version of this program, which pyproject.toml reads too."""

from typing import Final

RELEASE: Final = "0.2.0"
PROGRAM: Final = f"codeline {RELEASE}"


def release_of(program: str) -> str:
    """The version number in the name by which a journal knows a program."""
    return program.removeprefix("codeline ").partition(" ")[0]
