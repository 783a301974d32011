import os
import subprocess
import tempfile
from contextlib import suppress

import psutil
import pytest
from hypothesis import HealthCheck, Phase, settings

from tests.compose.live.mosquitto import Mosquitto
from tests.helpers import COMMAND

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
# FUZZ=50 pytest tests/fuzz tries fifty times as many examples, and other ones each time.
settings.register_profile(
    "searching",
    settings.get_profile("seeded"),
    derandomize=False,
    max_examples=40 * int(os.environ.get("FUZZ") or 1),
    phases=[Phase.generate],  # an example is a few changes already, and shrinking takes minutes
    print_blob=True,
)
settings.load_profile("searching" if os.environ.get("FUZZ") else "seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not os.environ.get("CI"):
        pytest.skip("slow; set CI=true to run it")


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """Each test works in its own folder, and sees only the networks that it brought up."""
    monkeypatch.chdir(tmp_path)
    with tempfile.TemporaryDirectory(dir="/tmp") as sockets:
        monkeypatch.setenv("XDG_RUNTIME_DIR", sockets)
        yield


@pytest.fixture
def spawn():
    """Starts the command in the background, and ends it after the test."""
    started = []

    def start(*arguments, within=()):
        process = psutil.Popen(
            [*within, *COMMAND, *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with suppress(psutil.NoSuchProcess):
            process.kill()
        process.communicate()


@pytest.fixture
def broker():
    """A mosquitto that is running."""
    made = Mosquitto()
    made.start()
    yield made
    made.stop()
