from pathlib import Path
from xml.etree import ElementTree

import pytest

import compose
from codeline.journal import Journal
from compose.views.graph import train_graph
from tests.helpers import codeline, document
from tests.office.dispatcher.railways import eastward, railway, westward

NAME = "<b>71 & co"


def drawn(**window):
    network = railway(["siding"], {NAME: eastward(0), "72": westward(10, "passenger")})
    result = compose.run(network, journal="j", overwrite=True)
    return result, ElementTree.fromstring(train_graph(network, Journal(Path("j")), **window))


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


@pytest.mark.slow
def test_the_command_writes_beside_the_journal_and_refuses_what_it_cannot_draw():
    drawn()
    codeline("export", "graph", "j")
    assert len(lines(ElementTree.parse("j.graph.svg"))) == 2
    assert "exists" in codeline("export", "graph", "j", status=2).stderr
    assert "would be empty" in codeline("export", "graph", "j", "--from", "9h", status=2).stderr
    compose.run(compose.loads(document()), journal="bare")
    assert "no railway" in codeline("export", "graph", "bare", status=2).stderr
