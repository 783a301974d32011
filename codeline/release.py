"""The version of this program, which pyproject.toml reads too."""

from importlib.machinery import ExtensionFileLoader
from importlib.util import find_spec
from typing import Final

RELEASE: Final = "0.2.0"
PROGRAM: Final = f"codeline {RELEASE}"


def release_of(program: str) -> str:
    """The version number in the name by which a journal knows a program."""
    return program.removeprefix("codeline ").partition(" ")[0]


def is_compiled() -> bool:
    """Whether the core is. Both builds give the same histories, so `PROGRAM` does not say."""
    hub = find_spec("codeline.hub")
    return hub is not None and isinstance(hub.loader, ExtensionFileLoader)
