"""With CODELINE_COMPILE=1, a wheel also holds the core as mypyc compiles it.

Python prefers a compiled module to the source beside it. So the work is done in a copy, and nothing
is left in the source folder to hide a later edit. pyproject.toml says which modules are the core.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_OR_PLAIN = "Or install without CODELINE_COMPILE, for the same program in plain Python."


def compiling() -> bool:
    asked = os.environ.get("CODELINE_COMPILE", "")
    if asked not in ("", "0", "1"):
        sys.exit(f"error: CODELINE_COMPILE is '{asked}'. Give 1 to compile, or 0 for plain Python.")
    return asked == "1"


class CompileCore(BuildHookInterface):
    def dependencies(self) -> list[str]:
        return self.config["requires"] if compiling() else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not compiling():
            return
        if version == "editable":
            sys.exit(
                "error: an editable install cannot be compiled, since edits would have no effect. "
                f"Leave out --editable. {_OR_PLAIN}"
            )
        self._folder = TemporaryDirectory(prefix="codeline-build-")
        copy, built = Path(self._folder.name), Path(self._folder.name, "built")
        for package in self.build_config.packages:
            shutil.copytree(Path(self.root, package), copy / package)
        core = [str(path.relative_to(copy)) for path in self._core(copy)]
        if subprocess.run([sys.executable, Path(__file__).resolve(), *core], cwd=copy).returncode:
            sys.exit(
                "error: the core could not be compiled, for the reason above. That needs a C "
                "compiler and Python's headers; on Debian: apt install gcc python3-dev. "
                + _OR_PLAIN
            )
        build_data["force_include"][str(built)] = "/"
        build_data.update(pure_python=False, infer_tag=True)

    def _core(self, root: Path) -> list[Path]:
        paths = []
        for pattern in self.config["core"]:
            found = sorted(path for path in root.glob(pattern) if path.stem != "__init__")
            paths += found or sys.exit(f"error: pyproject.toml's core has no module {pattern}")
        return paths


def compile_here(modules: list[str]) -> None:
    """Compile these files of the working folder into `built/`."""
    from mypyc.build import mypycify
    from setuptools import setup

    # Libraries' types are ignored, so that the result does not depend on which are installed.
    checking = "--config-file= --no-site-packages --ignore-missing-imports --follow-imports=silent"
    extensions = mypycify(
        [*checking.split(), *modules], opt_level="1", debug_level="0", group_name="codeline_core"
    )
    for extension in extensions:
        # A fused multiply and add rounds otherwise than Python does, and would change a history.
        extension.extra_compile_args = [*extension.extra_compile_args, "-ffp-contract=off", "-w"]
    arguments = ["--quiet", "build_ext", "--build-lib=built", f"--parallel={os.cpu_count() or 1}"]
    setup(name="core", packages=[], ext_modules=extensions, script_args=arguments)


if __name__ == "__main__":
    compile_here(sys.argv[1:])
