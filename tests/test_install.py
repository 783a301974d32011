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


@needs("git", "git")
def test_a_wheel_built_from_a_git_url_runs_wilders():
    ignored = shutil.ignore_patterns(".*", "tests", "__pycache__")
    source = shutil.copytree(ROOT, Path("source").resolve(), ignore=ignored)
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
    assert " met\n" in call("new/bin/codeline", "run", "wilders")
