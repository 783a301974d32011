"""The fork server: `python -m compose.processes.fork_server`.

It imports what a host needs once, and forks one for each order. Dozens then start in the time of
one, and share most of their memory. Orders come on standard input and news goes to standard output,
each a line of JSON. When the input ends, however the launcher has ended, so do all the hosts.

For a run that is resumed, the server is itself a fork of the hub. It has the nodes as they stand,
and the first process of each host goes on with them.
"""

import gc
import json
import os
import select
import signal
import traceback
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from codeline.hosts.host import Host, serve_locally
from compose.simulation.nodes import build_node
from protocols.envelope import Hello
from protocols.messages import Node
from protocols.parts import NodeSpec, node_name

HandedOver = Mapping[str, Sequence[tuple[NodeSpec, Node]]]  # by host


class ForkServer:
    def __init__(self, handed_over: HandedOver | None = None) -> None:
        self._handed_over = dict(handed_over or {})
        self._tickets: dict[int, str] = {}  # by process id
        self._lifeline, self._held = os.pipe()  # so that hosts end if this process is killed
        self._woken, self._waker = os.pipe()

    def serve(self) -> None:
        os.set_blocking(self._waker, False)
        signal.set_wakeup_fd(self._waker, warn_on_full_buffer=False)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        gc.freeze()  # or each host's first collection would copy all that they share
        unread = b""
        try:
            while True:
                if self._woken in select.select([0, self._woken], [], [])[0]:
                    os.read(self._woken, 4096)
                    self._report_children()
                elif data := os.read(0, 65536):
                    *orders, unread = (unread + data).split(b"\n")
                    for order in orders:
                        self._handle(*json.loads(order))
                else:
                    return
        finally:
            for pid in self._tickets:
                os.kill(pid, signal.SIGKILL)  # a host keeps nothing, and this ends a frozen one
            for pid in self._tickets:
                os.waitpid(pid, 0)

    def _handle(self, order: str, ticket: str, name: str, url: str) -> None:
        if order == "kill":
            for pid in (pid for pid, own in self._tickets.items() if own == ticket):
                os.kill(pid, signal.SIGKILL)
            return
        try:
            pid = os.fork()
        except OSError as error:
            _report(ticket, "failed", error.strerror)
            return
        if not pid:
            self._run_host(ticket, name, url)
        self._tickets[pid] = ticket
        self._handed_over.pop(name, None)

    def _run_host(self, ticket: str, name: str, url: str) -> NoReturn:
        try:
            signal.set_wakeup_fd(-1)
            os.close(self._held)
            for standard in 0, 1:
                os.dup2(os.open(os.devnull, os.O_RDWR), standard)
            with suppress(OSError):
                Path("/proc/self/comm").write_text(name)  # what `top` shows on Linux
            hello = Hello(name, "", "", ticket, os.getpid())
            ready = {node_name(spec): node for spec, node in self._handed_over.get(name, ())}
            host = Host(lambda spec: ready.pop(node_name(spec), None) or build_node(spec))
            serve_locally(url, hello, host, self._lifeline)
        except KeyboardInterrupt:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            signal.raise_signal(signal.SIGINT)
        except BaseException:
            traceback.print_exc()
        os._exit(1)

    def _report_children(self) -> None:
        while self._tickets:
            pid, status = os.waitpid(-1, os.WNOHANG | os.WUNTRACED | os.WCONTINUED)
            if not pid:
                return
            if os.WIFSTOPPED(status) or os.WIFCONTINUED(status):
                _report(self._tickets[pid], "stopped", os.WIFSTOPPED(status))
            else:
                _report(self._tickets.pop(pid), "ended", os.waitstatus_to_exitcode(status))


def _report(*news: object) -> None:
    with suppress(BrokenPipeError):
        os.write(1, json.dumps(news).encode() + b"\n")


if __name__ == "__main__":
    ForkServer().serve()
