"""The socket by which `ps`, `send`, `down` and the panel reach a running network: both its ends."""

import json
import time
from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

import trio
import zmq

from codeline.errors import Problem, Unusable, suggest
from codeline.sockets import open_socket
from compose.runs.folder import RunFolder, held_folders

_PATIENCE_S = 5

Message = dict[str, Any]


async def serve(
    folder: RunFolder,
    answer: Callable[[Message], Message],
    task_status: trio.TaskStatus[None] = trio.TASK_STATUS_IGNORED,
) -> NoReturn:
    # It lingers so that the answer to `down` gets out.
    with open_socket(zmq.ROUTER, linger_ms=200) as socket:
        socket.zmq.bind(folder.url("desk"))
        task_status.started()
        while True:
            peer, *_, data = await socket.receive()
            try:
                request = json.loads(data)
            except ValueError:
                request = {}
            socket.send([peer, json.dumps(answer(request)).encode()])


class Running(NamedTuple):
    folder: RunFolder
    status: Message

    @property
    def pid(self) -> int:
        return int(self.status["processes"]["hub"])

    def order(self, order: Message) -> float:
        """Returns the emulated time that the order was given."""
        reply = self.insist({"do": "order", "order": order})
        return float(reply["t"])

    def down(self) -> None:
        self.insist({"do": "down"})
        deadline = time.monotonic() + _PATIENCE_S
        while self.folder.is_held() and time.monotonic() < deadline:
            time.sleep(0.02)

    def insist(self, request: Message) -> Message:
        reply = _ask(self.folder, request)
        if reply is None:
            raise Unusable(Problem(None, "the network does not answer", "See `codeline ps`."))
        if "problems" in reply:
            raise Unusable(*(Problem(None, *each) for each in reply["problems"]))
        return reply


def running() -> list[Running]:
    """The networks that this user has up."""
    folders = [folder for folder in held_folders() if (folder.path / "desk").exists()]
    return [Running(it, status) for it in folders if (status := _ask(it, {"do": "status"}))]


def find(net: str | None) -> Running:
    """The one network that is up, or the one with this name or process id."""
    up = running()
    chosen = [each for each in up if net in (None, each.status["network"], str(each.pid))]
    if len(chosen) == 1:
        return chosen[0]
    if chosen:
        listed = ", ".join(f"{each.status['network']} ({each.pid})" for each in chosen)
        problem = f"several networks are up: {listed}", "Choose one by name or number with --net."
    elif net and up:
        problem = f"no network '{net}' is up", suggest(net, [it.status["network"] for it in up])
    else:
        problem = "no network is up", "Start one with `codeline up NET`."
    raise Unusable(Problem(None, *problem))


def _ask(folder: RunFolder, request: Message) -> Message | None:
    with open_socket(zmq.DEALER) as socket:
        socket.zmq.connect(folder.url("desk"))
        socket.send([json.dumps(request).encode()])
        if not socket.zmq.poll(_PATIENCE_S * 1000):
            return None
        reply: Message = json.loads(socket.zmq.recv())
        return reply
