"""The manual's links lead somewhere, and its examples work as they are written."""

import re
import wave
from functools import cache
from pathlib import Path

import pytest
import yaml
from markdown_it import MarkdownIt

import compose
from tests.codeline.captures.analyser import key, saleae, some_codes
from tests.helpers import ROOT, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text())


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
    """The YAML examples that are whole compose files."""
    for page in PAGES:
        for block in tokens(page):
            keys = set(yaml.safe_load(block.content)) if block.info == "yaml" else set()
            if "include" in keys or {"version", "lines"} <= keys:
                yield pytest.param(block.content, id=f"{page.name}:{block.map[0] + 1}")


def test_every_link_leads_to_a_file_and_a_heading():
    assert [f"{page.name}: {link}" for page in PAGES for link in dead_links(page)] == []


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
        return  # a real unit keeps only real time, so loading is all that can be tried
    result = compose.run(network, until="61 min")  # two-sidings expects its trains by 1 h
    assert result.ok
    if not network.faults:
        assert not result.of("rejected")


def test_the_python_example_prints_the_stations_beyond_the_break(capsys):
    (example,) = [it for it in tokens(ROOT / "docs/python.md") if it.info == "python"]
    exec(example.content, {})
    assert capsys.readouterr().out.split()[1::2] == ["crossovers", "signals"]
