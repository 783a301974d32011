"""The text of a file, however an editor saved it."""

import codecs
import re
from pathlib import Path

from codeline.errors import Place, Problem, Unusable, file_error
from compose.files import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Western languages have an accent here and there. Whole words of high bytes are another code page.
_OTHER_ALPHABET = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")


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
        return _tidy(data.decode(_encoding(data), "codeline.windows"))
    except UnicodeDecodeError as error:
        place = Place(str(path), data.count(b"\n", 0, error.start) + 1)
        cause = "this is not text in UTF-8, UTF-16 or code page 1252"
        raise Unusable(Problem(place, cause, "Save the file as UTF-8.")) from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of the first character.
    if 0 in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"


def _as_code_page_1252(error: UnicodeError) -> tuple[str, int]:
    """What is not UTF-8 is read byte by byte, since one file can hold both."""
    assert isinstance(error, UnicodeDecodeError)
    if error.encoding != "utf-8" or _OTHER_ALPHABET.match(error.object, error.start):
        raise error
    try:
        return error.object[error.start : error.end].decode("cp1252"), error.end
    except UnicodeDecodeError:
        raise error from None


codecs.register_error("codeline.windows", _as_code_page_1252)


def _tidy(text: str) -> str:
    text = re.sub(r"\r*\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    # Text pasted from a web page or a word processor has these where it shows spaces.
    return re.sub("[\u00a0\u202f]", " ", text)
