import json
import re
import shutil
import urllib.error
import urllib.request
from pathlib import Path

import psutil
import pytest

from tests.helpers import COMMAND, wait_for, write

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Panel:
    """A served panel, as a script sees it."""

    def __init__(self, process, output):
        self.process, self._output = process, output

        def address():
            assert process.poll() is None, self.output
            return re.search(r"(http://\S+/)(\?[\w=&.-]+)?[\s\"]", self.output)

        found = wait_for(address)
        self.url, self.link = found[1], found[1] + (found[2] or "")

    @property
    def output(self):
        return self._output.read_text()

    def ask(self, path, body=None, **headers):
        """The status, headers and bytes of the answer."""
        if body is not None:
            headers = {"Content-Type": "application/json", **headers}
            body = body if isinstance(body, bytes) else json.dumps(body).encode()
        try:
            answer = _DIRECT.open(urllib.request.Request(self.url + path, body, headers), None, 100)
        except urllib.error.HTTPError as error:
            answer = error
        with answer:
            return answer.status, answer.headers, answer.read()

    def api(self, name, body=None, status=200):
        found, _, data = self.ask(f"api/{name}", body)
        assert found == status, data
        return json.loads(data)

    def order(self, **order):
        return self.api("orders", order)["t"]

    def time(self, **change):
        return self.api("time", change)["clock"]

    def state(self):
        return self.api("state")["state"]

    def stop(self):
        """End it as Ctrl-C would, and give its exit status."""
        self.process.terminate()
        return self.process.wait(60)


@pytest.fixture
def panel(tmp_path):
    """panel(NET, speed=, journal=) brings a network up; panel(view=JOURNAL) opens a journal.

    panel(resume=JOURNAL) goes on with one. NET is a name, a path or a document.
    Each is served on a free port until the test ends.
    """
    started = []

    def start(net=None, *flags, speed=1, journal=None, view=None, resume=None):
        if isinstance(net, dict):
            net = write(net, f"net-{len(started)}.yaml")
        verb = ["view", view] if view else ["up", net or f"--resume={resume}", "--speed", speed]
        kept = ["--journal", journal] if journal else []
        command = [*COMMAND, *verb, *kept, "--port", 0, *flags]
        output = Path(tmp_path, f"panel-{len(started)}.out")
        with output.open("w") as file:
            started.append(psutil.Popen([*map(str, command)], stdout=file, stderr=file))
        return Panel(started[-1], output)

    yield start
    for process in started:
        if process.poll() is None:
            process.kill()
        process.wait()
    for output in tmp_path.glob("panel-*.out"):
        assert "Traceback" not in output.read_text(), output.read_text()


@pytest.fixture(scope="session")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium (Debian package chromium)")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=["--no-sandbox"])
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """A fresh tab. An uncaught error fails the test, as does all that the policy blocks."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(60_000)
    tab, errors = context.new_page(), []
    tab.on("pageerror", lambda error: errors.append(str(error)))
    tab.on("console", lambda it: "Content Security Policy" in it.text and errors.append(it.text))
    yield tab
    context.close()
    assert not errors


@pytest.fixture(params=["sans-serif", "serif", "monospace"])
def font(request, page):
    """The page as a computer with other fonts has it."""

    def change(route):
        sheet = route.fetch()
        css, changed = re.subn(r"--sans: [^;]+", f"--sans: {request.param}", sheet.text())
        assert changed == 1
        route.fulfill(response=sheet, body=css)

    page.route("**/tokens.css", change)
