"""The train graph, as SVG: time runs across, and the railway down.

A machine's own graph has a pen for each OS section, and its operator joins up the marks. Here the
marks are what the office was told, and the lines are where the trains really were.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Final
from xml.etree.ElementTree import Element, tostring

from codeline.errors import Problem, Unusable
from codeline.records import Record
from codeline.words import clock, count
from compose.analysis.geometry import feet_from_left, head_of
from compose.export.pens import add_element, new_chart, rulings_for
from compose.model.network import Network
from field.railway.train import FEET_A_SECOND
from protocols import events
from protocols.track.circuits import Circuits
from protocols.track.plan import OPPOSITE, Way

_PAPER, _TOP, _LETTER, _LINE = 1500, 76, 7, 12  # in pixels
_LEAST_HEIGHT, _MOST_HEIGHT, _PER_PLANT = 360, 1600, 16
_STRAY: Final = 1 / 3000  # how far a line may be from the truth, as a share of the railway's length
_JUMP: Final = 0.05  # a train that is so far from where it just was has passed the join of an oval
_ROUNDING_FEET: Final = 0.1  # of a `motion` event
_INKS: Final = ("#b2182b", "#2166ac", "#1b7837")  # by class; the last is for all the rest
_KEY: Final = "Black marks: track lamps at the office. Lines: the head of each train, of"

_Point = tuple[int, float]  # microseconds, and feet from the left of the plan


@dataclass
class _Trip:
    train: str
    rank: int
    lines: list[list[_Point]] = field(default_factory=lambda: [[]])  # one for each lap of an oval


class _Movements:
    def __init__(self, network: Network, circuits: Circuits) -> None:
        self._track = circuits.layout.track
        self.feet = feet_from_left(self._track)
        self.scale = self._track.plan.scale
        self.length = max(self.feet.values())
        homes = {
            name: [
                self._feet_at(home.signal.at, OPPOSITE[home.signal.facing]) for home in plant.homes
            ]
            for name, plant in circuits.plants.items()
        }
        self.limits = {name: (min(feet), max(feet)) for name, feet in homes.items()}
        self.plants = {name: sum(limits) / 2 for name, limits in self.limits.items()}
        self.trips: list[_Trip] = []
        self.marks: defaultdict[tuple[str, str], list[int]] = defaultdict(list)  # on, off, on...
        self.end_us = 0
        self.plant_of = {
            (name, function.name): station.plant
            for name, station in network.stations.items()
            if station.plant
            for function in circuits.plants[station.plant].indications
            if function.means == "track" and function.usual
        }
        self._running: dict[str, _Trip] = {}
        self._motions: dict[str, events.Motion] = {}  # not yet drawn

    def _feet_at(self, joint: str, way: Way) -> float:
        return self.feet[self._track.name_of(joint, way)]

    def listen(self, record: Record) -> None:
        self.end_us = now_us = record.at_us
        match record:
            case events.Indication(station=station, name=name) if (station, name) in self.plant_of:
                self.marks[station, name].append(now_us)
            case events.Train(train, "entered", rank=int(rank)):
                self.trips.append(_Trip(train, rank))
                self._running[train] = self.trips[-1]
            case events.Train(train, "gone"):
                self._draw_until(train, now_us)
            case events.Motion(train) if train in self._running:
                self._draw_until(train, now_us)
                self._motions[train] = record

    def close(self) -> None:
        for train in list(self._motions):
            self._draw_until(train, self.end_us)

    def _draw_until(self, train: str, until_us: int) -> None:
        """Follows its last motion, which holds within one piece, until then or off the plan."""
        if train not in self._motions:
            return
        motion = self._motions.pop(train)
        piece, head = head_of(self._track, motion)
        speed, gaining = motion.mph * FEET_A_SECOND, motion.gaining * FEET_A_SECOND
        seconds, room = (until_us - motion.at_us) / 1e6, piece.feet - head
        if room < -_ROUNDING_FEET:
            return
        if (speed + gaining * seconds / 2) * seconds > max(room, 0) + _ROUNDING_FEET:
            last_speed = math.sqrt(max(speed**2 + 2 * gaining * room, 0))
            seconds = 2 * room / (speed + last_speed) if room > 0 else 0
        begin, end = (self._feet_at(piece.end(it), it) for it in (OPPOSITE[motion.way], motion.way))
        lines, start = self._running[train].lines, begin + head / piece.feet * (end - begin)
        if self._track.joins and lines[-1] and abs(start - lines[-1][-1][1]) > _JUMP * self.length:
            lines.append([])
        # A change of speed is a curve, drawn as chords. Each strays by gaining * seconds² / 8.
        chords = math.ceil(seconds * math.sqrt(abs(gaining) / (8 * _STRAY * self.length))) or 1
        for chord in range(chords + 1):
            second = seconds * chord / chords
            share = (head + (speed + gaining * second / 2) * second) / piece.feet
            point = motion.at_us + round(second * 1e6), begin + share * (end - begin)
            lines[-1].append(point)


def train_graph(
    network: Network, records: Iterable[Record], from_us: int = 0, to_us: int | None = None
) -> str:
    """`records` is a run's history from its start. The graph ends with it, or at `to_us`."""
    if not network.circuits:
        cause = f"'{network.name}' has no railway to draw"
        raise Unusable(Problem(None, cause, "Run a network with one, such as two-sidings."))
    history = _Movements(network, network.circuits)
    for record in records:
        history.listen(record)
    history.close()
    to_us = history.end_us if to_us is None else min(to_us, history.end_us)
    if from_us and from_us >= to_us:
        cause = f"the graph from {clock(from_us / 1e6)} to {clock(to_us / 1e6)} would be empty"
        raise Unusable(Problem(None, cause, f"The run ends at {clock(history.end_us / 1e6)}."))
    paper = _Paper(history, from_us, max(to_us, from_us + 1))
    return tostring(paper.draw(network.name), "unicode") + "\n"


class _Paper:
    def __init__(self, history: _Movements, from_us: int, to_us: int) -> None:
        self._history, self._from_us, self._to_us = history, from_us, to_us
        self._left = 24 + _LETTER * max(map(len, history.plants), default=0)
        self._height = min(max(_PER_PLANT * len(history.plants), _LEAST_HEIGHT), _MOST_HEIGHT)

    def draw(self, name: str) -> Element:
        within = ((it, [*filter(None, map(self._within, it.lines))]) for it in self._history.trips)
        trips = [(trip, lines) for trip, lines in within if lines]
        width, height = self._left + _PAPER + 70, _TOP + self._height + 56
        title = f"{name}: train graph, {count(len(trips), 'train')}"
        svg = new_chart(title, width, height, font_size=11)
        svg.set("data-paper", f"{self._left} {_TOP} {_PAPER} {self._height}")  # for a cursor
        key = add_element(svg, "text", _KEY, x=12, y=47, font_size=13, fill="#555")
        for words, ink in zip((" class 1,", " class 2", " or lower."), _INKS, strict=True):
            add_element(key, "tspan", words, fill=ink)
        self._rule(svg)
        self._mark(svg)
        for trip, lines in trips:
            self._trace(svg, trip, lines)
        return svg

    def _x(self, at_us: float) -> float:
        span_us = self._to_us - self._from_us
        return round(self._left + _PAPER * (at_us - self._from_us) / span_us, 1)

    def _y(self, feet: float) -> float:
        return round(_TOP + self._height * min(max(feet / self._history.length, 0), 1), 1)

    def _rule(self, svg: Element) -> None:
        left, right, bottom = self._left, self._left + _PAPER, _TOP + self._height
        for second in rulings_for(self._from_us / 1e6, self._to_us / 1e6):
            x = self._x(second * 1e6)
            add_element(svg, "line", x1=x, x2=x, y1=_TOP, y2=bottom, stroke="#ddd6c0")
            add_element(svg, "text", clock(second)[:-2], x=x, y=bottom + 20, text_anchor="middle")
        axis = "time of the run (h:min:s)"
        add_element(svg, "text", axis, x=left + _PAPER / 2, y=bottom + 42, text_anchor="middle")
        scale = self._history.scale
        unit, unit_feet = ("mile", 5280) if scale == 1 else ("model ft", scale)
        add_element(svg, "text", unit, x=right + 12, y=_TOP - 8, fill="#555")
        free_y = 0.0
        for plant, feet in sorted(self._history.plants.items(), key=lambda pair: pair[1]):
            y, (top, foot) = self._y(feet), map(self._y, self._history.limits[plant])
            height = round(foot - top, 1)
            band = add_element(svg, "rect", x=left, y=top, width=_PAPER, height=height)
            band.attrib |= {"fill": "#ddd6c0", "opacity": "0.35", "data-plant": plant}
            add_element(svg, "line", x1=left, x2=right, y1=y, y2=y, stroke="#ddd6c0")
            if y >= free_y:  # or the names would overlap
                free_y = y + _LINE
                add_element(svg, "text", plant, x=left - 8, y=y + 4, text_anchor="end")
                distance = f"{feet / unit_feet:.1f}"
                add_element(svg, "text", distance, x=right + 12, y=y + 4, fill="#555")

    def _mark(self, svg: Element) -> None:
        history = self._history
        pens = add_element(svg, "g", stroke="#222", stroke_width=2.5, stroke_linecap="round")
        for lamp, times_us in history.marks.items():
            y = self._y(history.plants[history.plant_of[lamp]])
            lit = zip(times_us[::2], [*times_us[1::2], self._to_us], strict=False)
            strokes = "".join(
                f"M{self._x(max(on_us, self._from_us))} {y}H{self._x(min(off_us, self._to_us))}"
                for on_us, off_us in lit
                if on_us < self._to_us and off_us > self._from_us
            )
            add_element(pens, "path", d=strokes, data_station=lamp[0], data_lamp=lamp[1])

    def _trace(self, svg: Element, trip: _Trip, lines: list[list[_Point]]) -> None:
        ink = _INKS[min(max(trip.rank, 1), len(_INKS)) - 1]
        laps = [[(self._x(at_us), self._y(feet)) for at_us, feet in points] for points in lines]
        group = add_element(svg, "g", data_train=trip.train, fill=ink)
        add_element(group, "title", trip.train)
        for drawn in laps:
            line = " ".join(f"{x},{y}" for x, y in dict.fromkeys(drawn))
            add_element(group, "polyline", points=line, fill="none", stroke=ink, stroke_width=1.4)
        # Its name runs along the start of its line, the way that it is going.
        drawn = max(laps[:2], key=lambda lap: abs(lap[-1][1] - lap[0][1]))
        (x, y), turn = drawn[0], 90 if drawn[-1][1] >= drawn[0][1] else -90
        x += -11 if turn > 0 and x > self._left + 11 else 12
        place = f"translate({x:.1f} {y}) rotate({turn})"
        add_element(group, "text", trip.train, transform=place, font_size=10)

    def _within(self, points: list[_Point]) -> list[_Point]:
        """The part of a line that is on the paper."""
        found: list[_Point] = []
        for (begin_us, here), (end_us, there) in pairwise(points):
            first_us, last_us = max(begin_us, self._from_us), min(end_us, self._to_us)
            if first_us < last_us:
                speed = (there - here) / (end_us - begin_us)
                found += [(us, here + speed * (us - begin_us)) for us in (first_us, last_us)]
        return found
