"""The command that hands over the adapter's firmware."""

import shlex
from pathlib import Path
from typing import Annotated, Final

import typer

from codeline.errors import Place, Problem, Unusable, file_error
from compose.cli.options import Overwrite

app = typer.Typer()

_BUILT: Final = ("adapter.elf", "adapter.hex")
_TOOLS: Final = ("avr-gcc", "avr-objcopy", "make")
_INSTALL: Final = "On Debian: sudo apt install gcc-avr avr-libc make"
_FLASHING: Final = """
To flash it, with avrdude installed and the board off the line, give the board's own port:

  Uno                    {make} flash PORT=/dev/ttyACM0
  Nano                   {make} flash PORT=/dev/ttyUSB0
  Nano, old bootloader   {make} flash PORT=/dev/ttyUSB0 UPLOAD_BAUD=57600

D2 is low while the pair is on. D8 goes high to hold it off, and needs 10 kohm to ground.
Code lines carry dangerous voltages: isolate both pins, as docs/hardware.md outlines, and never
connect this to a railway in service. It has not been tried on a real board or a real code unit."""


@app.command()
def firmware(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")],
    overwrite: Overwrite = False,
) -> None:
    """Write out and build the adapter's firmware, for an Arduino Uno or Nano."""
    import shutil

    _write_source(folder, overwrite)
    print(f"Wrote the source to {folder}.")
    make = f"make -C {shlex.quote(str(folder))}"
    if missing := [tool for tool in _TOOLS if not shutil.which(tool)]:
        print(f"It is not built, for want of {', '.join(missing)}. {_INSTALL}")
        print(f"Then run: {make}")
    else:
        _build(folder)
        print(f"Built {folder / 'adapter.hex'}.")
    print(_FLASHING.format(make=make))


def _write_source(folder: Path, overwrite: bool) -> None:
    """All of it or none. What an earlier call wrote is no obstacle, unless it has been edited."""
    from importlib.resources import files

    from codeline.output import create

    source = {
        folder / each.name: each.read_bytes()
        for each in (files("codeline.gateway") / "firmware").iterdir()
        if each.name.endswith((".c", ".h", "Makefile"))
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        wanted = [it for it in source if not (it.is_file() and it.read_bytes() == source[it])]
        at_risk = [*wanted, *(folder / name for name in _BUILT)] if wanted else []
        taken = [path for path in at_risk if path.exists()]
    except OSError as error:
        raise file_error(folder, "use it as a folder", error) from None
    if taken and not overwrite:
        cause = f"this would replace {', '.join(sorted(path.name for path in taken))}"
        cure = "Choose another folder, or add --overwrite."
        raise Unusable(Problem(Place(str(folder)), cause, cure))
    for path in wanted:
        with create(path, overwrite) as out:
            out.write(source[path])


def _build(folder: Path) -> None:
    import subprocess

    made = subprocess.run(
        ["make", "-s", "-f", "Makefile"],
        cwd=folder,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if made.returncode:
        cure = f"Is avr-libc missing? {_INSTALL}\n{made.stderr}"
        raise Unusable(Problem(Place(str(folder)), "the build failed", cure))
