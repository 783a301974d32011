"""What the hub and a host on another computer must agree on."""

import hashlib
import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import zmq

from codeline.errors import Place, Problem, Unusable, suggest
from codeline.gateway.remote import Extension
from codeline.hosts.address import USUAL_PORT, Address, read_address
from codeline.hosts.caller import Caller
from codeline.hosts.host import Host
from codeline.hosts.keys import HUB, Keys, guarding, read_keys
from compose.hosts import place_nodes
from compose.network import Network
from compose.runs.nodes import build_node
from protocols.envelope import DIALECT, Hello


class Reception(NamedTuple):
    """How the hub receives external hosts."""

    address: Address
    keys: Keys | None
    wait_s: float  # for all of them, before the clock starts
    hello: Hello

    @contextmanager
    def opened(self, socket: zmq.Socket[bytes], warn: Callable[[str], None]) -> Iterator[None]:
        with ExitStack() as stack:
            if self.keys:
                refused = "a host was refused: its key is not listed"
                stack.enter_context(guarding(socket, self.keys, lambda: warn(refused)))
            # These only clear away connections that a partition has left behind.
            socket.heartbeat_ivl, socket.heartbeat_timeout = 5_000, 15_000
            socket.ipv6 = self.address.is_v6
            try:
                socket.bind(str(self.address))
            except zmq.ZMQError as error:
                cause = f"cannot listen at {self.address}: {error.strerror.lower()}"
                cure = "Give one of this computer's own addresses, or 0.0.0.0, and a free port."
                raise Unusable(Problem(Place("--listen"), cause, cure)) from None
            yield


def external_hosts(network: Network) -> list[str]:
    return [name for name, entry in network.hosts.items() if entry.external]


def insist_on_external_hosts(network: Network) -> list[str]:
    if hosts := external_hosts(network):
        return hosts
    cure = "List some under 'hosts', each with 'external: true'."
    raise Unusable(Problem(None, f"'{network.name}' has no external host", cure))


def receive(
    network: Network, listen: str | None, keys: Path | None, wait_s: float
) -> Reception | None:
    if not (listen or keys or external_hosts(network)):
        return None
    hosts = insist_on_external_hosts(network)
    address = read_address(listen or f"127.0.0.1:{USUAL_PORT}", "--listen", keys is not None)
    listed = read_keys(keys, HUB, hosts) if keys else None
    for host in (it for it in hosts if listed and it not in listed.public):
        print(f"warning: {keys} has no {host}.key, so that host cannot join", file=sys.stderr)
    return Reception(address, listed, wait_s, hello_of(network, HUB))


def join(network: Network, host: str, hub: str, keys: Path | None, wait_s: float) -> None:
    """Be that host until the run is over."""
    if host not in (hosts := insist_on_external_hosts(network)):
        cause = f"'{network.name}' has no external host '{host}'"
        raise Unusable(Problem(None, cause, suggest(host, hosts)))
    address = read_address(hub, "--hub", keys is not None)
    own = read_keys(keys, host, [HUB]) if keys else None
    with ExitStack() as stack:
        ports = {
            line: stack.enter_context(closing(Extension(network.gateways[line].entry.port)))
            for line in place_nodes(network)[host].gateways
        }
        print(f"calling {address}", flush=True)
        hello = hello_of(network, host)
        caller = Caller(address, hello, Host(build_node), ports, lambda it: print(it, flush=True))
        caller.serve(own, wait_s)


def hello_of(network: Network, host: str) -> Hello:
    # The seed is the hub's affair, and --seed may change it.
    written = json.dumps(network.with_seed(0).as_written())
    program = f"codeline {version('ctc-codeline')} (messages {DIALECT})"
    digest = hashlib.sha256(written.encode()).hexdigest()
    return Hello(host, program, network.name, digest, os.getpid())
