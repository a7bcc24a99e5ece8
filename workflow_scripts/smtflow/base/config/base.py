"""What all settings share: strictness, and messages that name the key."""

import difflib
import json
import re
from collections.abc import Sequence
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from smtflow.base.errors import InputError

Base = TypeVar("Base", bound=BaseModel)


class SettingError(InputError):
    """A fault in a config. `keys` lead to the setting, so that its line can be found."""

    keys: Sequence[str | int] = ()

    def at(self, *keys: str | int) -> Self:
        self.keys = keys
        return self


class Settings(BaseModel):
    """Give every field a default where one makes sense, and a description: they are the manual."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _name_the_nearest_key(cls, values: Any) -> Any:
        if isinstance(values, dict):
            for key in values:
                if key not in cls.model_fields:
                    raise ValueError(f"unknown key {key!r}; {suggest(str(key), cls.model_fields)}")
        return values

    @classmethod
    def check(cls, values: Any, origin: str) -> Self:
        """Validate `values`, which came from the file or option named `origin`."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            # Systems inherit the shared sections, and with them their faults: name each once.
            faults: dict[str, str] = {}
            for fault in error.errors():
                faults.setdefault(f"{fault['msg']} {fault['loc'][-1:]}", _describe(fault))
            raise SettingError(
                "; ".join(list(faults.values())[:3]),
                "Correct it; docs/config.md lists every key.",
                origin,
            ).at(*_keys(error.errors()[0])) from None

    @classmethod
    def parse(cls, text: str, **flags: Any) -> Self:
        """Read a `--settings` option. Flags that are not None override it."""
        values = load_option(text, "--settings")
        if isinstance(values, dict):
            values |= {key: value for key, value in flags.items() if value is not None}
        return cls.check(values, "--settings")

    def narrowed(self, base: type[Base]) -> Base:
        """Only the fields of a base class: those that one step depends on."""
        return base.model_validate(self.model_dump(include=set(base.model_fields)))


def suggest(name: str, known: Any) -> str:
    """The nearest of the `known` names, or all of them where none is near."""
    nearest = difflib.get_close_matches(name, list(known), n=1)
    return f"did you mean {nearest[0]!r}" if nearest else f"choose from {', '.join(known)}"


def _describe(fault: Any) -> str:
    place = ".".join(str(part) for part in fault["loc"])
    message = fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "string_type" and isinstance(fault["input"], int | float):
        message = "is read as a number or a switch; put it in quotes"
    return f"{place}: {message}" if place else message


def _keys(fault: Any) -> Sequence[str | int]:
    """A check of several settings names the faulty one at the start of its message."""
    named = re.match(r"Value error, ([\w.+-]+): ", fault["msg"])
    keys = [key for key in fault["loc"] if key != "[key]"]
    return [*keys, *(named[1].split(".") if named else [])]


def load_option(text: str, option: str) -> Any:
    """The value of a command-line option that holds YAML or JSON."""
    try:
        return json.loads(text)  # First, because YAML reads JSON's 1e-05 as text.
    except ValueError:
        from smtflow.base.config.documents import Document

        try:
            return Document(text, option).values or {}
        except InputError:
            raise InputError(
                "is neither YAML nor JSON", "Write it as '{key: value}', each key once.", option
            ) from None
