"""Files that we write. None is overwritten unasked, and a full disk is an error like any other."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from codeline.errors import Place, Problem, Unusable, file_error


def open_new(path: Path, overwrite: bool) -> BinaryIO:
    try:
        return path.open("wb") if overwrite else path.open("xb")
    except FileExistsError:
        cure = "Choose another name, or add --overwrite."
        raise Unusable(Problem(Place(str(path)), "the file exists already", cure)) from None
    except OSError as error:
        raise file_error(path, "create the file", error) from None


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise file_error(path, "write the file", error) from None


@contextmanager
def create(path: Path, overwrite: bool) -> Iterator[BinaryIO]:
    with writing(path), open_new(path, overwrite) as file:
        yield file


def refuse_same(source: Path, target: Path | None) -> None:
    with suppress(OSError):
        if target and target.samefile(source):
            cause = "this is the file that is being read"
            raise Unusable(Problem(Place(str(target)), cause, "Choose another name."))
