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
        station = status["stations"].get(unit) if role == "station" else None
        rows.append([name, str(pid), *(_cells(station) if station else ())])
        rows += [
            [f"  {direct}", "", *_cells(it)]
            for direct, it in status["stations"].items()
            if role == "office" and it["line"] is None and it["office"] == unit
        ]
    out.print(grid(["process", ">pid", "address", *_SIDES], rows))
    if status["railway"]:
        show_trains(out, status)
    if bridges := [it for it in status["links"].values() if "dropped" in it]:
        out.print(grid(["bridge", "where", "link", "dropped"], list(map(_bridge, bridges))))
    if links := [it for it in status["links"].values() if "dropped" not in it]:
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


def show_trains(out: Console, status: Mapping[str, Any]) -> None:
    if not (railway := status["railway"]):
        out.print(f"{status['network']} has no railway.")
        return
    rows = [
        [name, it["state"], it["way"], f"{it['mph']:.0f}", it["section"] or "dark", it["short_of"]]
        if it["state"] != "waiting"
        else [name, it["state"]]
        for name, it in railway["trains"].items()
    ]
    headings = ["train", "", "way", ">mph", "head on", "short of"]
    out.print(grid(headings, rows) if rows else "No train is on the railway.")
    out.print(f"The dispatcher is {'on' if railway['dispatcher'] else 'off'} duty.")


def _cells(station: Mapping[str, Any]) -> list[str]:
    return [station["address"] or "direct", *(" ".join(station[side]) or "-" for side in _SIDES)]


def _bridge(link: Mapping[str, Any]) -> list[str]:
    dropped = ", ".join(f"{count} {what}" for what, count in link["dropped"].items())
    state = "up" if link["up"] else f"DOWN: {link['reason']}"
    return [link["node"], link["port"], state, dropped or "-"]


def _keys(fault: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fault.items() if key not in ("name", "on", "fired")}
