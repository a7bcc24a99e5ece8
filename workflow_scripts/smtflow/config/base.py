"""What all settings share: strictness, and messages that name the key."""

import difflib
import json
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from smtflow.errors import InputError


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
            raise InputError(
                "; ".join(_describe(fault) for fault in error.errors()[:3]),
                "Correct it; docs/config.md lists every key.",
                origin,
            ) from None

    @classmethod
    def parse(cls, text: str, **flags: Any) -> Self:
        """Read a `--settings` option. Flags that are not None override it."""
        values = _load(text)
        if isinstance(values, dict):
            values |= {key: value for key, value in flags.items() if value is not None}
        return cls.check(values, "--settings")


def suggest(name: str, known: Any) -> str:
    """The nearest of the `known` names, or all of them where none is near."""
    nearest = difflib.get_close_matches(name, list(known), n=1)
    return f"did you mean {nearest[0]!r}" if nearest else f"choose from {', '.join(known)}"


def _describe(fault: Any) -> str:
    place = ".".join(str(part) for part in fault["loc"])
    message = fault["msg"].removeprefix("Value error, ")
    return f"{place}: {message}" if place else message


def _load(text: str) -> Any:
    try:
        return json.loads(text)  # First, because YAML reads JSON's 1e-05 as text.
    except ValueError:
        import yaml

        try:
            return yaml.safe_load(text) or {}
        except yaml.YAMLError:
            raise InputError(
                "is neither YAML nor JSON", "Write it as '{key: value}'.", "--settings"
            ) from None
