"""The product as a user gets it, outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.helpers import ROOT, needs

pytestmark = pytest.mark.skipif(
    not os.environ.get("CI"), reason="downloads a build backend; set CI=true to run it"
)


def call(*command):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def copy_of_the_source():
    ignored = shutil.ignore_patterns(".*", "tests", "__pycache__")
    return shutil.copytree(ROOT, Path("source").resolve(), ignore=ignored)


@needs("git", "git")
def test_a_wheel_built_from_a_git_url_runs_wilders():
    source = copy_of_the_source()
    git = "git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"
    for words in "init", "add .", "commit -m test":
        call(*git, *words.split())
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", f"git+{source.as_uri()}")
    shutil.rmtree(source)

    call(sys.executable, "-m", "venv", "--without-pip", "new")
    (wheel,) = Path().glob("*.whl")
    call(sys.executable, "-m", "pip", "--python", "new/bin/python", "install", "--no-deps", wheel)
    # It borrows the dependencies. A folder added this way does not bring the checkout with it.
    (packages,) = Path("new/lib").glob("*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    assert "/new/" in call("new/bin/python", "-c", "import compose; print(compose.__file__)")
    assert "compiled" not in call("new/bin/codeline", "--version")
    assert " met\n" in call("new/bin/codeline", "run", "wilders")


@pytest.mark.parametrize(
    ("command", "settings", "error"),
    [
        ("wheel", {"CC": "no-such-compiler"}, "the core could not be compiled"),
        ("wheel", {"CODELINE_COMPILE": "yes"}, "Give 1 to compile"),
        ("install --target new --editable", {}, "an editable install cannot be compiled"),
    ],
)
def test_a_compiled_build_that_cannot_be_made_is_not_made_plain(command, settings, error):
    """.ci/compiled makes one that can."""
    source = copy_of_the_source()
    before = set(source.rglob("*"))
    done = subprocess.run(
        [sys.executable, "-m", "pip", *command.split(), source, "--no-deps"],
        env=os.environ | {"CODELINE_COMPILE": "1", "PYTHONDONTWRITEBYTECODE": "1"} | settings,
        capture_output=True,
        text=True,
    )
    assert done.returncode and error in done.stderr
    assert set(source.rglob("*")) == before
    assert not list(Path().glob("*.whl"))
