"""The text of a YAML file, however an editor saved it."""

from pathlib import Path

from codeline import text
from compose.files import limits


def read_text(path: Path) -> str:
    return text.read_text(path, limits.FILE_BYTES, "Shorten it with 'for' and 'include'.")
