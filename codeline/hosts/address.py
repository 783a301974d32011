"""Where a hub listens for hosts on other computers."""

import ipaddress
from contextlib import suppress
from typing import Final, NamedTuple
from urllib.parse import urlsplit

from codeline.errors import Place, Problem, Unusable

USUAL_PORT: Final = 5506


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return (
            f"tcp://[{self.host}]:{self.port}" if self.is_v6 else f"tcp://{self.host}:{self.port}"
        )

    @property
    def is_v6(self) -> bool:
        return ":" in self.host

    @property
    def is_loopback(self) -> bool:
        with suppress(ValueError):
            return ipaddress.ip_address(self.host).is_loopback
        return False


def read_address(text: str, flag: str, has_keys: bool) -> Address:
    """`tcp://` and the port may be left out."""
    address = None
    with suppress(ValueError):
        url = urlsplit(text if "://" in text else f"tcp://{text}")
        plain = url.scheme == "tcp" and url.path in ("", "/") and not (url.username or url.query)
        if plain and url.hostname and url.hostname.isascii() and url.port != 0:
            host = {"localhost": "127.0.0.1", "*": "0.0.0.0"}.get(url.hostname, url.hostname)
            address = Address(host, url.port or USUAL_PORT)
    if address is None:
        cure = f"Write it as tcp://HOST:PORT, such as tcp://127.0.0.1:{USUAL_PORT}."
        raise Unusable(Problem(Place(flag), f"'{text}' is not an address", cure))
    if not (address.is_loopback or has_keys):
        cause = f"{address} is beyond this computer's loopback, which needs keys"
        cure = "Make them with `codeline keys NET`, and give their folder with --keys."
        raise Unusable(Problem(Place(flag), cause, cure))
    return address
