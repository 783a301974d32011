"""A running network: its processes, and how both ends stand."""

from collections.abc import Iterator, Mapping
from typing import Any

from rich.console import Console

from codeline.words import clock
from compose.cli.views.log import pairs
from compose.cli.views.terminal import grid

_SIDES = ("levers", "controls", "inputs", "indications")


def show_status(out: Console, status: Mapping[str, Any]) -> None:
    if "reason" in status:
        out.print(f"{status['network']} ({status['pid']}) {status['reason']}.", style="bold")
        return
    out.print(f"{status['network']}, up for {clock(status['t'])}", style="bold")
    out.print(grid(["process", ">pid", "address", *_SIDES], list(_processes(status))))
    for name, host in status["hosts"].items():
        if not host["up"]:
            out.print(f"{name} is down: {host['reason']}", style="red")
    if status["paused"] or status["speed"] != 1:
        out.print("The clock is paused." if status["paused"] else f"Speed: {status['speed']:g}")
    if status["panel"]:
        out.print(f"The panel is at {status['panel']['url']}", soft_wrap=True)
    if status["railway"]:
        show_trains(out, status)
    if bridges := [link for link in status["links"].values() if "dropped" in link]:
        out.print(grid(["bridge", "where", "link", "dropped"], list(map(_bridge, bridges))))
    if links := [link for link in status["links"].values() if "dropped" not in link]:
        rows = [
            [link["node"], link["port"], "up" if link["up"] else "DOWN", str(link["overruns"])]
            for link in links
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
    rows = [[name, *_train(train)] for name, train in railway["trains"].items()]
    headings = ["train", "", "way", ">mph", "head on", "short of"]
    out.print(grid(headings, rows) if rows else "No train is on the railway.")
    out.print(f"The dispatcher is {'on' if railway['dispatcher'] else 'off'} duty.")


def _train(train: Mapping[str, Any]) -> list[str]:
    match train:
        case {"state": "waiting"}:
            return ["waiting"]
        case {"state": "real", "believed": believed, "at": place}:
            return [f"real, taken to be {believed}", "", "", place or ""]
    speed, section = f"{train['mph']:.0f}", train["section"] or "dark"
    return [train["state"], train["way"], speed, section, train["short_of"]]


def _processes(status: Mapping[str, Any]) -> Iterator[list[str]]:
    stations, pids = status["stations"], status["processes"]
    unlisted = dict(stations)
    for name, host in status["hosts"].items():
        pid = str(pids.get(name, "external" if host["external"] else "")) if host["up"] else "DOWN"
        own = {station: unlisted.pop(station) for station in host["stations"]}
        if [name] == [f"station {station}" for station in own]:
            yield [name, pid, *_cells(*own.values())]
        else:
            yield [name, pid]
            yield from ([f"  {station}", "", *_cells(stations[station])] for station in own)
    yield ["hub", str(pids["hub"])]
    yield from ([f"  {name}", "", *_cells(station)] for name, station in unlisted.items())


def _cells(station: Mapping[str, Any]) -> list[str]:
    return [station["address"] or "direct", *(" ".join(station[side]) or "-" for side in _SIDES)]


def _bridge(link: Mapping[str, Any]) -> list[str]:
    dropped = ", ".join(f"{count} {what}" for what, count in link["dropped"].items())
    state = "up" if link["up"] else f"DOWN: {link['reason']}"
    return [link["node"], link["port"], state, dropped or "-"]


def _keys(fault: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fault.items() if key not in ("name", "on", "fired")}
