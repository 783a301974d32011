"""The text of a file, however an editor saved it."""

from pathlib import Path

from codeline.errors import Place, Problem, Unusable, file_error
from codeline.text import WINDOWS, encoding_of, not_text, tidy
from compose.files import limits


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise file_error(path, "read the file", error) from None
    if len(data) > limits.FILE_BYTES:
        cause = f"the file is larger than the limit of {limits.FILE_BYTES:,} bytes"
        raise Unusable(Problem(Place(str(path)), cause, "Shorten it with 'for' and 'include'."))
    try:
        return tidy(data.decode(encoding_of(data), WINDOWS))
    except UnicodeDecodeError as error:
        raise not_text(Place(str(path), data.count(b"\n", 0, error.start) + 1)) from None
