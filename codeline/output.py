"""Files that we write. None is overwritten unasked, and a full disk is an error like any other."""

import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, Final, TextIO

from codeline.errors import Place, Problem, Unusable, file_error, file_errors

_MOST_NAMED: Final = 10


def open_new(path: Path, overwrite: bool) -> BinaryIO:
    """The file is ours until it is closed: nobody else can overwrite it."""
    try:
        file = open(path, "wb" if overwrite else "xb", opener=_open_uncut)  # noqa: SIM115
    except FileExistsError:
        raise _exists_already(path) from None
    except OSError as error:
        raise file_error(path, "create the file", error) from None
    try:
        claim(file, path)
        with file_errors(path, "create the file"):
            if os.fstat(file.fileno()).st_size:
                file.truncate(0)
    except Unusable:
        file.close()
        raise
    return file


def _open_uncut(path: str, flags: int) -> int:
    return os.open(path, flags & ~os.O_TRUNC, 0o666)


def refuse_existing(path: Path, advice: str = "") -> None:
    """Before long work, at whose end `open_new` would."""
    if os.path.lexists(path):
        raise _exists_already(path, advice)


def _exists_already(path: Path, advice: str = "") -> Unusable:
    cure = f"Choose another name, or add --overwrite. {advice}".rstrip()
    return Unusable(Problem(Place(str(path)), "the file exists already", cure))


def claim(file: BinaryIO, path: Path) -> None:
    """Refuse a file that is being written. The claim lasts until it is closed, or we are killed."""
    try:
        import fcntl  # Windows has none

        if stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        cause = "the file is in use: another codeline is writing it"
        cure = "Stop that one first, or wait for it to end."
        raise Unusable(Problem(Place(str(path)), cause, cure)) from None
    except (ImportError, OSError):
        pass  # this system, or this disk, has no locks


def sync_folder(path: Path) -> None:
    """Have the name of a new file outlast a power cut, where the system can."""
    with suppress(OSError):
        folder = os.open(path.resolve().parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def writing(path: Path) -> AbstractContextManager[None]:
    return file_errors(path, "write the file")


@contextmanager
def create(path: Path, overwrite: bool) -> Iterator[BinaryIO]:
    """Write a whole file or none. A part would look whole, and would block the next try."""
    file = open_new(path, overwrite)
    try:
        with writing(path), file:
            yield file
    except BaseException:
        discard(path)
        raise


def write_folder(
    folder: Path, files: Mapping[str, bytes], overwrite: bool, derived: Iterable[str] = ()
) -> None:
    """Write these files. One that is there with the same contents needs no `overwrite`.

    `derived` are other files there, which will be made afresh if any of these changes.
    """
    with file_errors(folder, "use it as a folder"):
        folder.mkdir(parents=True, exist_ok=True)
        wanted = [name for name in files if not _holds(folder / name, files[name])]
        replaced = [*wanted, *derived] if wanted else []
        taken = sorted(name for name in replaced if (folder / name).exists())
        if taken and not overwrite:
            more = f" and {len(taken) - _MOST_NAMED} more" * (len(taken) > _MOST_NAMED)
            cause = f"this would replace {', '.join(taken[:_MOST_NAMED])}{more}"
            cure = "Choose another folder, or add --overwrite."
            raise Unusable(Problem(Place(str(folder)), cause, cure))
        for name in wanted:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with create(folder / name, overwrite) as file:
                file.write(files[name])


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.read_bytes() == data


def discard(path: Path) -> None:
    """Remove a file that we began. A device, or a link such as /dev/stdout, is left alone."""
    with suppress(OSError):
        if path.is_file() and not path.is_symlink():
            path.unlink()


def refuse_same(source: Path, target: Path | None) -> None:
    """Refuse to write over the file that is being read."""
    with suppress(OSError):
        if target and target.samefile(source):
            cause = "this is the file that is being read"
            raise Unusable(Problem(Place(str(target)), cause, "Choose another name."))


class ReaderGone(BaseException):
    """Standard output is a pipe that nobody reads any more, as after `| head`.

    It is no BrokenPipeError, since typer and rich both turn that into exit status 1.
    """


def guard_standard_streams() -> None:
    """From now on, whoever prints to a full disk gets `Unusable`, or to no reader `ReaderGone`."""
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        if getattr(sys, name) is None:
            # It was closed. The null device takes its number, before a journal or a socket can.
            null = os.open(os.devnull, os.O_RDWR)
            os.set_inheritable(null, True)
            setattr(sys, name, os.fdopen(null, mode, closefd=False))
    sys.stdout = _guarded(sys.stdout, _Output)
    sys.stderr = _guarded(sys.stderr, _Errors)


class _Output(io.FileIO):
    _failed = False

    def write(self, data: Any) -> int:
        if self._failed:  # it has been reported once, and Python flushes again as it exits
            return len(data)
        try:
            return super().write(data)
        except BrokenPipeError:
            self._failed = True
            raise ReaderGone from None
        except OSError as error:
            self._failed = True
            raise file_error("standard output", "write", error) from None


class _Errors(_Output):
    """Standard error. A failure is ignored, since it cannot be reported anywhere."""

    def write(self, data: Any) -> int:
        with suppress(Unusable, ReaderGone):
            return super().write(data)
        return len(data)


def _guarded(stream: TextIO, kind: type[_Output]) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    raw = kind(stream.fileno(), "w", closefd=False)
    prompt = stream.line_buffering or stream.write_through
    return io.TextIOWrapper(
        io.BufferedWriter(raw), stream.encoding, "backslashreplace", line_buffering=prompt
    )
