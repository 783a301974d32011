from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

import compose
from codeline.journal import Journal
from compose.analysis.history import History
from compose.export.graph import train_graph
from tests.helpers import codeline, document
from tests.office.dispatcher.models import model
from tests.office.dispatcher.railways import eastward, railway, westward

NAME = "<b>71 & co"


def drawn(**window):
    network = railway(["siding"], {NAME: eastward(0), "72": westward(10, "passenger")})
    result = compose.run(network, journal="j", overwrite=True)
    return result, ElementTree.fromstring(
        train_graph(network, History(Journal(Path("j"))), **window)
    )


def lines(svg):
    return {
        it.get("data-train"): [
            tuple(map(float, point.split(",")))
            for point in it.find("{*}polyline").get("points").split()
        ]
        for it in svg.findall(".//*[@data-train]")
    }


def test_each_train_is_a_line_and_each_lighting_of_a_track_lamp_a_mark():
    result, svg = drawn()
    down, up = ([y for _, y in lines(svg)[train]] for train in (NAME, "72"))
    assert down == sorted(down)
    assert up == sorted(up, reverse=True)
    assert down[0] == up[-1] < down[-1] == up[0]
    marks = svg.find(".//*[@data-lamp='1TK']").get("d").count("M")
    assert marks == len(result.of("indication", name="1TK", value=True)) == 2


def test_a_window_has_only_what_ran_in_it():
    found = lines(drawn(from_us=60_000_000, to_us=120_000_000)[1])
    assert list(found) == [NAME]
    assert found[NAME][-1][0] - found[NAME][0][0] == 1500  # from edge to edge


def graph_of(network, **keys):
    result = compose.run(network, journal="j", overwrite=True, **keys)
    return result, ElementTree.fromstring(train_graph(network, History(Journal(Path("j")))))


def band(svg, plant):
    found = svg.find(f".//*[@data-plant='{plant}']")
    return float(found.get("y")), float(found.get("y")) + float(found.get("height"))


def test_wilders_is_drawn_at_its_distance_with_the_monons_trains_beside_it():
    _, svg = graph_of(compose.load("wilders"))
    express = [y for _, y in lines(svg)["express 1"]]
    miles_a_pixel = 54_312 / 5280 / (max(express) - min(express))  # it runs from end to end
    wilders, kouts = band(svg, "wilders"), band(svg, "kouts")
    assert (wilders[0] - kouts[1]) * miles_a_pixel == pytest.approx(7.4, abs=0.01)
    monon = [y for _, y in lines(svg)["Monon local"]]
    assert min(monon) < wilders[0] < wilders[1] < max(monon) < wilders[1] + 0.5 / miles_a_pixel


def test_the_trains_at_devore_are_drawn_together_when_they_collide():
    found = lines(graph_of(compose.load("devore"))[1])
    feet_a_pixel = 10_788 / 360
    behind_head = (found["First 208"][-1][1] - found["Extra 3778 West"][-1][1]) * feet_a_pixel
    assert 0 < behind_head < 1200  # the length of First 208, whose side was struck


def plain_line(**trip):
    track = [
        {"from": "west", "to": "depot", "length": "2650 ft", "section": "WT"},
        {"from": "depot", "to": "east", "length": "4550 ft", "section": "ET"},
    ]
    railway = {"track": track, "ends": {"west": "open", "east": "open"}}
    return compose.loads(
        {"version": 1, "railway": railway | {"timetable": {"7": eastward(0) | trip}}}
    )


def test_a_line_ends_when_the_head_leaves_the_plan_and_not_the_tail():
    result, svg = graph_of(plain_line())
    (left, top), *_, (right, foot) = lines(svg)["7"]
    assert foot - top == 360
    seconds = (right - left) / 1500 * result.summary["t"]
    assert seconds == pytest.approx(7200 / (40 * 5280 / 3600), abs=0.1)


def test_a_train_that_gathers_speed_is_a_curve_up_to_the_end_of_the_run():
    points = lines(graph_of(plain_line(**{"from": "depot"}), until="75 s")[1])["7"]
    (left, top), gaining = points[0], 0.15 * 5280 / 3600
    assert points[-1][0] - left == 1500
    for (x, y), (next_x, next_y) in pairwise(points):
        seconds = ((x + next_x) / 2 - left) / 20
        assert (y + next_y) / 2 - top == pytest.approx(gaining * seconds**2 / 2 / 20, abs=0.3)


@pytest.mark.slow
def test_the_command_writes_beside_the_journal_and_refuses_what_it_cannot_draw():
    drawn()
    codeline("export", "graph", "j")
    assert len(lines(ElementTree.parse("j.graph.svg"))) == 2
    assert "exists" in codeline("export", "graph", "j", status=2).stderr
    assert "would be empty" in codeline("export", "graph", "j", "--from", "9h", status=2).stderr
    compose.run(compose.loads(document()), journal="bare")
    assert "no railway" in codeline("export", "graph", "bare", status=2).stderr


def test_each_lap_of_an_oval_is_a_line_of_its_own_and_distances_are_as_built():
    _, svg = graph_of(model([{}], {"a": eastward(0, laps=2)}))
    laps = [
        [float(point.split(",")[1]) for point in line.get("points").split()]
        for line in svg.findall(".//*[@data-train]/{*}polyline")
    ]
    assert all(lap == pytest.approx(sorted(lap), abs=0.2) for lap in laps)
    assert sum(lap[-1] - lap[0] for lap in laps) == pytest.approx(2 * 360, abs=1)
    assert {"model ft", "5.4", "12.2"} <= set(svg.itertext())
