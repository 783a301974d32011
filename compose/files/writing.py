"""Plain data as YAML that the loader reads back the same."""

import sys
from typing import IO, Any

from ruamel.yaml import YAML


def write_yaml(data: object, file: IO[Any]) -> None:
    yaml = YAML(typ="safe", pure=True)
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.width = sys.maxsize  # it would fold a line at a space within a key, which is not YAML
    yaml.dump(data, file)
