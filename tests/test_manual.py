"""The manual's links lead somewhere, and its examples work as they are written."""

import re
import shlex
import wave
from functools import cache
from pathlib import Path

import pytest
import yaml
from markdown_it import MarkdownIt

import compose
from protocols.events import EVENTS
from tests.codeline.captures.analyser import key, saleae, some_codes
from tests.compose.live.test_gateways import Bench
from tests.helpers import ROOT, codeline, journaled, pick, send, wait_for, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text())


def first_block(page, language):
    return next(block.content for block in tokens(ROOT / "docs" / page) if block.info == language)


def anchors(page):
    """As GitHub makes them from the headings."""
    parts = tokens(page)
    headings = [parts[n + 1].content for n, it in enumerate(parts) if it.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def dead_links(page):
    for part in (child for token in tokens(page) for child in token.children or ()):
        link = part.attrs.get("href") or part.attrs.get("src")
        if link and "://" not in link:
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield link


def networks():
    """The YAML examples that are whole compose files. The tutorials have tests of their own."""
    for page in PAGES:
        if page.parent.name == "tutorials":
            continue
        for block in tokens(page):
            keys = set(yaml.safe_load(block.content)) if block.info == "yaml" else set()
            # Those of the guide to profiles need its other files, and test_tutorials.py runs them.
            if page.name != "profiles.md" and ("include" in keys or {"version", "lines"} <= keys):
                yield pytest.param(block.content, id=f"{page.name}:{block.map[0] + 1}")


def unanswered_real_units(text):
    """Recall each real station, with a stand-in behind its port, in emulated time."""
    example = str(Path(write(text)).resolve())
    network = compose.load(example)
    (line,) = network.gateways
    stations = network.lines[line].stations
    real = [name for name, station in stations.items() if station.gateway]
    assert real, "only examples with a real station can be tried so far"
    script = [send(1 + 10 * turn, name) for turn, name in enumerate(real)]
    bench = Bench({"include": example, "script": script}, seconds=1 + 10 * len(real)).go()
    answered = [code["station"] for code in bench.of("code") if code["kind"] == "indication"]
    return [name for name in real if name not in answered]


def test_every_link_leads_to_a_file_and_a_heading():
    assert [f"{page.name}: {link}" for page in PAGES for link in dead_links(page)] == []


def test_the_table_of_events_is_as_they_are_declared():
    page = (ROOT / "docs/reference/events.md").read_text()
    declared = {
        name: ", ".join(
            f"(`{field}`)" if optional else f"`{field}`"
            for field, optional in kind.declared.items()
            if field != "keys"
        )
        for name, kind in EVENTS.items()
    }
    assert dict(re.findall(r"^\| `(\w+)` \| (.*?) \|", page, re.MULTILINE)) == declared


def test_dead_links_are_noticed():
    write("# A, `b` c\n[1](#a-b-c) [2](#d) [3](gone.md) ![4](gone.png) [5](a.md#e)", "a.md")
    assert list(dead_links(Path("a.md").resolve())) == ["#d", "gone.md", "gone.png", "a.md#e"]


@pytest.mark.parametrize("text", list(networks()))
def test_an_example_network_runs_and_meets_its_expectations(text):
    saleae(key(some_codes(2)), name="line.sr")
    with wave.open("hello.wav", "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(8000))
    network = compose.load(write(text))
    if network.gateways:
        assert unanswered_real_units(text) == []
        return
    result = compose.run(network, until="61 min")  # two-sidings expects its trains by 1 h
    assert result.ok
    if not network.faults:
        assert not result.of("rejected")


def test_a_gateway_example_that_cannot_work_is_noticed():
    example = write(first_block("guides/gateways.md", "yaml"), "real.yaml")
    cut_off = {"include": example, "faults": [{"kind": "open", "line": "east", "mile": 0.1}]}
    assert unanswered_real_units(yaml.safe_dump(cut_off)) == ["bravo"]


@pytest.mark.slow
def test_the_gateway_commands_work_a_practice_unit_as_they_are_written(spawn):
    lines = first_block("guides/gateways.md", "sh").splitlines()
    unit, up, order = (shlex.split(line, comments=True)[1:] for line in lines)
    write(first_block("guides/gateways.md", "yaml"), up[1])
    spawn(*unit).stdout.readline()
    spawn(*up, "--journal", "j")
    wait_for(lambda: journaled("link"))

    def answered():
        # A busy computer can spoil a code. The page says to send it again.
        if len(journaled("no_answer")) == len(sent):
            sent.append(codeline(*order))
        return ("indication", order[1]) in pick(journaled("code"), "kind", "station")

    sent = []
    wait_for(answered)


def test_the_python_example_prints_the_stations_beyond_the_break(capsys):
    (example,) = [it for it in tokens(ROOT / "docs/guides/python.md") if it.info == "python"]
    exec(example.content, {})
    assert capsys.readouterr().out.split()[1::2] == ["crossovers", "signals"]
