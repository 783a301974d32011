"""The launcher's end of the fork server: it starts the server, and sends it orders."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from subprocess import PIPE
from typing import Any, Final

import trio

from codeline.errors import HostLost
from compose.processes.fork_server import ForkServer, HandedOver
from compose.processes.forked import Forked

_GRACE_S: Final = 2.0


class ForkClient:
    def __init__(self, handed_over: HandedOver | None = None) -> None:
        """With nodes to hand over, call this before there are any threads or ZeroMQ sockets."""
        # -P: a folder of the user's that is called `office` must not be imported as ours.
        command = [sys.executable, "-P", "-m", "compose.processes.fork_server"]
        self._process: subprocess.Popen[bytes] | Forked
        try:
            # In a group of its own, so that Ctrl-C reaches only the launcher, which ends it.
            if handed_over:
                self._process = Forked(lambda: ForkServer(handed_over).serve())
            else:
                self._process = subprocess.Popen(
                    command, bufsize=0, stdin=PIPE, stdout=PIPE, process_group=0
                )
        except OSError as error:
            raise HostLost(f"cannot start a process: {error.strerror}") from None
        assert self._process.stdin and self._process.stdout
        self._orders, self._news = self._process.stdin, self._process.stdout
        self.pid = self._process.pid

    def order(self, order: str, ticket: str, name: str, url: str = "") -> None:
        """To `start` a host that calls the hub at `url`, or to `kill` one."""
        os.kill(self.pid, signal.SIGCONT)  # if it were suspended, nothing would notice
        with suppress(BrokenPipeError):  # it has died, which `listen` will find
            self._orders.write(json.dumps([order, ticket, name, url]).encode() + b"\n")

    async def listen(self, take: Callable[[str, str, Any], None]) -> None:
        """Pass on the server's reports until it ends. Each is a ticket, an event and a detail."""
        unread = b""
        while True:
            await trio.lowlevel.wait_readable(self._news)
            if not (data := os.read(self._news.fileno(), 65536)):
                return
            *lines, unread = (unread + data).split(b"\n")
            for line in lines:
                take(*json.loads(line))

    def end(self, orderly: bool) -> int:
        """End the server and all its hosts, and return its exit status."""
        self._orders.close()
        if orderly:
            os.kill(self.pid, signal.SIGCONT)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_GRACE_S)
        if self._process.returncode is None:  # it is not reaped, so the number is still its own
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGKILL)
        self._news.close()
        return self._process.wait()
