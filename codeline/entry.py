"""The base of every record that users write in a file."""

import unicodedata
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)
from pydantic.fields import FieldInfo

LONGEST_NAME = 80
LONGEST_LINE_MILES = 1000

_Number = TypeVar("_Number", bound=float)


def _check_name(name: str) -> str:
    if not name.strip():
        raise ValueError("the name is empty. Give it at least one letter or digit.")
    if len(name) > LONGEST_NAME:
        raise ValueError(f"the name has {len(name)} characters. Use at most {LONGEST_NAME}.")
    # Names reach terminals and waveform files, where such a character would be an instruction.
    if any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in name):
        raise ValueError(f"the name {name!a} holds a control character. Take it out.")
    return name


def _check_above_zero(value: _Number) -> _Number:
    if value <= 0:
        raise ValueError("it must be above zero. Give a greater value.")
    return value


AboveZero = AfterValidator(_check_above_zero)
Name = Annotated[
    str,
    AfterValidator(_check_name),
    # To an editor's YAML parser, a name such as 234 or true is a number or a boolean.
    WithJsonSchema({"type": ["string", "number", "boolean"]}),
]
Mile = Annotated[float, Field(ge=0, le=LONGEST_LINE_MILES)]


class Entry(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @classmethod
    def by_key(cls) -> dict[str, FieldInfo]:
        return {field.alias or name: field for name, field in cls.model_fields.items()}

    @model_validator(mode="before")
    @classmethod
    def _take_in(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict):
            return data
        # pydantic reports a wrong key, but not the keys that would have been right.
        if info.context is not None:
            info.context[id(data)] = cls
        # A key with nothing after it is as good as absent.
        return {k: v for k, v in data.items() if v is not None or k not in cls.by_key()}

    def as_written(self) -> dict[str, Any]:
        """Plain data that validates to this record again, with every default spelled out."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)
