"""A running network: its processes, and how both ends stand."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from compose.views.log import pairs
from compose.views.terminal import clock, grid

_SIDES = ("levers", "controls", "inputs", "indications")


def show_status(out: Console, status: Mapping[str, Any]) -> None:
    out.print(f"{status['network']}, up for {clock(status['t'])}", style="bold")
    rows = []
    for name, pid in status["processes"].items():
        role, _, unit = name.partition(" ")
        row = [name, str(pid)]
        if role == "station":
            station = status["stations"][unit]
            row += [station["address"], *(" ".join(station[side]) or "-" for side in _SIDES)]
        rows.append(row)
    out.print(grid(["process", ">pid", "address", *_SIDES], rows))
    if links := status["links"].values():
        rows = [
            [it["node"], it["port"], "up" if it["up"] else "DOWN", str(it["overruns"])]
            for it in links
        ]
        out.print(grid(["gateway", "port", "link", ">overruns"], rows))
    if faults := status["faults"]:
        rows = [
            [it["name"], "on" if it["on"] else "off", str(it["fired"]), pairs(_keys(it))]
            for it in faults
        ]
        out.print(grid(["fault", "", ">fired", ""], rows))


def _keys(fault: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fault.items() if key not in ("name", "on", "fired")}
