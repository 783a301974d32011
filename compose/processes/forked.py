"""A fork of this process, with as much of the manner of `subprocess.Popen` as we use."""

import gc
import os
import subprocess
import time
import traceback
from collections.abc import Callable
from typing import Final, NoReturn

_POLL_S: Final = 0.002


class Forked:
    def __init__(self, main: Callable[[], None]) -> None:
        """Run `main` in a process group of its own, with pipes for standard input and output."""
        their_input, our_input = os.pipe()
        our_output, their_output = os.pipe()
        self.returncode: int | None = None
        self.pid = os.fork()
        if not self.pid:
            _run(main, their_input, their_output)
        os.setpgid(self.pid, 0)  # both do this, so that neither has to wait for the other
        os.close(their_input)
        os.close(their_output)
        self.stdin = os.fdopen(our_input, "wb", buffering=0)
        self.stdout = os.fdopen(our_output, "rb", buffering=0)

    def wait(self, timeout: float | None = None) -> int:
        began = time.monotonic()
        while self.returncode is None:
            pid, status = os.waitpid(self.pid, 0 if timeout is None else os.WNOHANG)
            if pid:
                self.returncode = os.waitstatus_to_exitcode(status)
            elif timeout is not None and time.monotonic() > began + timeout:
                raise subprocess.TimeoutExpired("a fork", timeout)
            else:
                time.sleep(_POLL_S)
        return self.returncode


def _run(main: Callable[[], None], stdin: int, stdout: int) -> NoReturn:
    try:
        os.setpgid(0, 0)
        os.dup2(stdin, 0)
        os.dup2(stdout, 1)
        # It must not hold the parent's journal or ports. Their objects must never be collected,
        # or they would close numbers that have since been used again.
        gc.freeze()
        os.closerange(3, 1 + max(map(int, os.listdir("/dev/fd"))))  # noqa: PTH208
        main()
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)
