"""ZeroMQ sockets under trio, which pyzmq does not support itself."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Final

import trio
import zmq

LARGEST_MESSAGE_BYTES: Final = 16 * 2**20

_READABLE: Final = int(zmq.POLLIN)


class Socket:
    """For one task at a time."""

    def __init__(self, socket: zmq.Socket[bytes]) -> None:
        self.zmq = socket

    def send(self, frames: Sequence[bytes]) -> None:
        # It never has to wait: each side sends one message and then awaits the other's.
        self.zmq.send_multipart(frames, zmq.NOBLOCK)

    async def receive(self) -> list[bytes]:
        # The descriptor says only that something changed, and any operation may use that signal
        # up. EVENTS is the truth, so it is read before every wait.
        await trio.lowlevel.checkpoint_if_cancelled()
        while not int(self.zmq.getsockopt(zmq.EVENTS)) & _READABLE:
            await trio.lowlevel.wait_readable(self.zmq.fileno())
        return self.zmq.recv_multipart(zmq.NOBLOCK)


@contextmanager
def open_socket(kind: int, linger_ms: int = 0) -> Iterator[Socket]:
    with zmq.Context() as context, context.socket(kind) as socket:
        socket.setsockopt(zmq.LINGER, linger_ms)
        socket.setsockopt(zmq.MAXMSGSIZE, LARGEST_MESSAGE_BYTES)
        yield Socket(socket)
