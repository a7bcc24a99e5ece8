"""One planned job, and the files that it reads."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class File:
    path: Path
    owner: Path
    """What Snakemake must make first: the file itself, or the folder that holds it."""

    @classmethod
    def at(cls, path: Path) -> "File":
        return cls(path, path)

    def __truediv__(self, name: str) -> "File":
        return File(self.path / name, self.owner)

    def __str__(self) -> str:
        return str(self.path)

    @property
    def counts(self) -> "File":
        """What the step counted."""
        return File(self.owner.with_name(f"{self.owner.name}.json"), self.owner)


@dataclass(frozen=True)
class Step:
    kind: str
    values: dict[str, Any]
    """The kind's arguments, the options and `needs`, by name."""
    arguments: list[str]
    """The whole command line, short of its outputs, threads and memory."""
    megabytes: float | None = None
    """The size of its output, where only the config can tell."""
    cost: Any = None
    """What its decoder costs, if it runs one."""
    version: int = 0

    @property
    def identity(self) -> list[object]:
        return [self.kind, self.version, self.arguments]

    def files_named(self, name: str) -> list[File]:
        return [value for value in _items(self.values.get(name)) if isinstance(value, File)]

    @cached_property
    def all_files(self) -> list[File]:
        return [file for name in self.values for file in self.files_named(name)]

    @cached_property
    def inputs(self) -> list[Path]:
        return list(dict.fromkeys(file.owner for file in self.all_files))

    def inputs_named(self, name: str) -> list[Path]:
        return list(dict.fromkeys(file.owner for file in self.files_named(name)))


def _items(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else [value]


def option_words(name: str, value: Any) -> Iterator[Any]:
    flag = f"--{name.replace('_', '-')}"
    if value is True:
        yield flag
    elif isinstance(value, list):
        for item in value:
            yield from (flag, item)
    elif isinstance(value, tuple):
        yield from (flag, *value)
    elif value is not None and value is not False:
        yield from (flag, value)


def as_word(value: Any) -> str:
    if hasattr(value, "model_dump"):  # Every job imports this module, and few need pydantic.
        # Defaults are spelt out, so that a release that changes one makes the step again.
        value = value.model_dump(mode="json")
    return json.dumps(value, sort_keys=True) if isinstance(value, dict) else str(value)
