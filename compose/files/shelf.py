"""Finds a file by its path, or by the name of one that is shipped."""

from dataclasses import dataclass
from pathlib import Path

import compose
import protocols
from codeline.errors import Problem, Unusable, suggest
from compose.files.tree import place_of


@dataclass(frozen=True)
class Shelf:
    noun: str
    folder: Path

    def names(self) -> list[str]:
        return sorted(path.stem for path in self.folder.glob("*.yaml"))

    def path(self, name: str) -> Path:
        return self.folder / f"{name}.yaml"

    def find(self, reference: str) -> Path:
        """A path that is written in a file starts from that file's folder."""
        if reference in self.names():
            return self.path(reference)
        place = place_of(reference)
        # A file from Windows has backslashes in its paths.
        path = Path(place.file).parent / reference.replace("\\", "/") if place else Path(reference)
        try:
            if path.exists():
                return path
            beside = [str(Path(reference).with_name(it.name)) for it in path.parent.glob("*.y*ml")]
        except (OSError, ValueError):
            beside = []
        cause = f"'{reference}' is neither a file nor a shipped {self.noun}"
        raise Unusable(Problem(place, cause, suggest(reference, self.names() + sorted(beside))))


NETWORKS = Shelf("network", Path(compose.__file__).with_name("networks"))
PROFILES = Shelf("profile", Path(protocols.__file__).with_name("profiles"))
EXPERIMENTS = Shelf("experiment", Path(compose.__file__).with_name("experiments") / "shipped")
LAYOUTS = Shelf("layout", Path(compose.__file__).with_name("layouts"))
