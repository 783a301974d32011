"""The short runs of a fault map. In each, the network's one fault fires once."""

from collections.abc import Iterable, Sequence
from typing import Final, NamedTuple

from compose.analysis.judge import FAILURES, Account
from compose.model.network import Network
from compose.simulation import drive
from compose.simulation.run import Run

# The worst first. The record of finished trials has the letters.
OUTCOMES: Final = {
    "W": "wrong_control",
    "w": "wrong_indication",
    "m": "misread",
    "L": "control_lost",
    "l": "indication_lost",
    "r": "retried",
    ".": "delivered",
    "-": "not_fired",
}
WRONG_CONTROL: Final = "W"
FAILING: Final = "WwmLl"
NOT_FIRED: Final = "-"


class Firing(NamedTuple):
    seed: int
    at_us: int  # when it begins, or when its step or its code does
    code: int | None = None  # on the line, counted from 1; None if the clock places it
    step: int | None = None


def with_firing(network: Network, firing: Firing) -> Network:
    (fault,) = network.faults
    place = {"code": firing.code, "step": firing.step} if firing.code else {"from_us": firing.at_us}
    faults = (fault.model_copy(update=place),)
    return network.model_copy(update={"faults": faults, "seed": firing.seed})


def try_firings(network: Network, firings: Iterable[Sequence[int]], until_us: int | None) -> str:
    """A letter of `OUTCOMES` for each."""
    return "".join(_try(with_firing(network, Firing(*firing)), until_us) for firing in firings)


def _try(network: Network, until_us: int | None) -> str:
    run = Run(network, until_us)
    letters = {"."}
    run.summary.on_account.append(lambda account: letters.add(_letter(account)))
    drive.in_this_process(run)
    run.close()
    if not run.summary.firings:
        return NOT_FIRED
    return next(letter for letter in OUTCOMES if letter in letters)


def _letter(account: Account) -> str:
    if account.moved:
        return WRONG_CONTROL if account.wrong_control else "w"
    if account.effect:
        return "m"
    if account.verdict in (*FAILURES, "in_flight"):
        return "L" if account.kind == "control" else "l"
    return "r" if account.verdict == "retried" else "."
