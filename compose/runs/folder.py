"""Each running network's private folder, which holds its sockets and lets commands find it."""

import fcntl
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from codeline.errors import Place, Problem, Unusable, file_error

_LONGEST_BASE = 70  # the path of an ipc socket is limited to about 100 bytes


@dataclass(frozen=True)
class RunFolder:
    path: Path

    def url(self, socket: str) -> str:
        return f"ipc://{self.path / socket}"

    def is_held(self) -> bool:
        """Whether its launcher lives. The system frees the lock however that ends."""
        try:
            with (self.path / "lock").open() as lock:
                fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        except FileNotFoundError:
            pass
        return False


@contextmanager
def run_folder() -> Iterator[RunFolder]:
    held_folders()
    path = Path(tempfile.mkdtemp(dir=_base(), prefix=""))
    try:
        with (path / "locking").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            (path / "locking").rename(path / "lock")  # so that it is never seen unlocked
            yield RunFolder(path)
    finally:
        shutil.rmtree(path, ignore_errors=True)


def held_folders() -> list[RunFolder]:
    """Those of running networks. What killed ones left behind is cleared away."""
    held = []
    for path in sorted(_base().iterdir()):
        if (path / "lock").exists():
            if RunFolder(path).is_held():
                held.append(RunFolder(path))
            else:
                shutil.rmtree(path, ignore_errors=True)
    return held


def _base() -> Path:
    parents = os.environ.get("XDG_RUNTIME_DIR", ""), tempfile.gettempdir(), "/tmp"
    bases = (Path(it, f"codeline-{os.getuid()}") for it in parents if it and os.access(it, os.W_OK))
    base = next(it for it in bases if len(os.fsencode(it)) <= _LONGEST_BASE)
    try:
        base.mkdir(mode=0o700, exist_ok=True)
        found = base.lstat()
    except OSError as error:
        raise file_error(base, "make the folder for sockets", error) from None
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o077:
        cure = "Remove it, or point XDG_RUNTIME_DIR at a folder of your own."
        raise Unusable(Problem(Place(str(base)), "the folder for sockets is not private", cure))
    return base
