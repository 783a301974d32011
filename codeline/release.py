"""The version of this program, which pyproject.toml reads too."""

from importlib.machinery import ExtensionFileLoader
from importlib.util import find_spec
from typing import Final

RELEASE: Final = "0.2.0"
PROGRAM: Final = f"codeline {RELEASE}"


def is_compiled() -> bool:
    """Whether the core is. Both builds give the same histories, so `PROGRAM` does not say."""
    hub = find_spec("codeline.hub")
    return hub is not None and isinstance(hub.loader, ExtensionFileLoader)
