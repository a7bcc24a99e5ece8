"""Steps named after what they compute, so that systems which agree on one share its files."""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from smtflow.config.base import Settings
from smtflow.plan.kinds import KINDS
from smtflow.plan.kinds.kind import Role

PART = "part-"
"""Starts the name of an output that serves one other step, and is deleted after it."""
_PUBLISHERS = {
    "model": "package_model",
    "packed": "pack_model",
    "scores.tsv": "tabulate",
    "report.html": "write_report",
}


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
    """By name: those of the kind's arguments, the options, and `needs`."""
    arguments: list[str]
    """The whole command line, short of its outputs, threads and memory."""
    megabytes: float | None = None
    """The size of its output, where only the config can tell."""

    @property
    def identity(self) -> list[object]:
        kind = KINDS.get(self.kind)
        return [self.kind, kind.version if kind else 0, self.arguments]

    def files_named(self, name: str) -> list[File]:
        return [value for value in _items(self.values.get(name)) if isinstance(value, File)]

    @cached_property
    def all_files(self) -> list[File]:
        return [file for name in self.values for file in self.files_named(name)]

    @property
    def files(self) -> list[Path]:
        """What the command reads, for estimating its needs."""
        return [file.path for file in self.all_files]

    @cached_property
    def inputs(self) -> list[Path]:
        return list(dict.fromkeys(file.owner for file in self.all_files))

    def inputs_named(self, name: str) -> list[Path]:
        return list(dict.fromkeys(file.owner for file in self.files_named(name)))

    def words(self, name: str, with_flag: bool) -> list[str]:
        """The part of the command line that a value makes."""
        if with_flag:
            return list(map(_text, _option(name, self.values.get(name))))
        return list(map(_text, _items(self.values[name])))


class Steps:
    def __init__(self, folder: Path, work_dir: Path | None = None) -> None:
        self.folder = folder
        self.work_dir = work_dir or folder
        self.by_output: dict[Path, Step] = {}
        self.first_outputs: dict[Path, Path] = {}
        """Of the second outputs, which name no step themselves."""

    def add(self, rule: str, label: str, /, *arguments: Any, **options: Any) -> File:
        """Plan a job of `rule`, and return its output. The label's suffix becomes the file's.

        An option `data_dir` becomes --data-dir. None and False leave it out, a list repeats it,
        a tuple gives it several values, and `needs` only adds dependencies. `megabytes` is the size
        of the output, for the estimate.

        `serves` only enters the name, and makes the output one step's own. Snakemake repeats all
        that ever read a file when it makes it again, so only such outputs may be temporary.
        """
        serves, megabytes = options.pop("serves", None), options.pop("megabytes", None)
        step = replace(_step(rule, arguments, options), megabytes=megabytes)
        identity = step.identity + [_text(value) for value in serves or []]
        digest = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:10]
        stem, dot, suffix = re.sub(r"[^\w.+-]", "_", label).partition(".")
        stem = (PART if serves else "") + re.sub(f"^{PART}", "part_", stem)
        output = self.work_dir / "work" / rule / f"{stem}-{digest}{dot}{suffix}"
        self.by_output[output] = step
        return File.at(output)

    def publish(self, path: str, /, *arguments: Any, **options: Any) -> File:
        """Plan a job whose output has a fixed place in the experiment's folder."""
        kind = _PUBLISHERS.get(Path(path).name, "finish")
        self.by_output[self.folder / path] = _step(kind, arguments, options)
        return File.at(self.folder / path)

    def makes(self, path: Path) -> bool:
        return path in self.by_output or path in self.first_outputs

    def has_role(self, job: Path, role: Role) -> bool:
        """Whether the job's kind has any of these roles. A user's own kind has none."""
        kind = KINDS.get(self.by_output[job].kind)
        return bool(kind and kind.role & role)

    def is_temporary(self, job: Path) -> bool:
        return job.name.startswith(PART) or self.has_role(job, Role.TEMPORARY)

    def log_of(self, output: Path) -> Path:
        """Of a step that is not published."""
        return self.work_dir / "logs" / output.parent.name / f"{output.name}.log"

    def second_output(self, first: File, folder: str) -> File:
        """The other output of a rule that has two."""
        second = first.path.parent / folder / first.path.name
        self.first_outputs[second] = first.path
        return File.at(second)

    def concatenate(self, label: str, parts: Sequence[File]) -> File:
        return parts[0] if len(parts) == 1 else self.add("concatenate", label, *parts)

    def gather(self, label: str, parts: Sequence[File], nbest: bool = False) -> File:
        """Like `concatenate`, and adds up the parts' counts."""
        return parts[0] if len(parts) == 1 else self.add("gather", label, *parts, nbest=nbest)

    def shards(
        self, label: str, file: File, count: int, serves: Sequence[object] = ()
    ) -> list[File]:
        """`serves` tells the jobs that read them from all others."""
        if count == 1:
            return [file]
        folder = self.add("shard", label, file, count=count, serves=serves or [label])
        return [folder / str(index) for index in range(count)]


def _step(kind: str, arguments: Sequence[Any], options: dict[str, Any]) -> Step:
    values: dict[str, Any] = {}
    rest = list(arguments)
    for entry in KINDS[kind].arguments.split() if kind in KINDS else ["arguments*"]:
        name, star, count = entry.partition("*")
        size = int(count) if count else len(rest) if star else 1
        values[name], rest = rest[:size], rest[size:]
    assert not rest and values.keys().isdisjoint(options), kind
    flagged = (word for pair in options.items() if pair[0] != "needs" for word in _option(*pair))
    return Step(kind, values | options, [_text(value) for value in (*arguments, *flagged)])


def _items(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else [value]


def _option(name: str, value: Any) -> Iterator[Any]:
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


def _text(value: Any) -> str:
    if isinstance(value, Settings):
        # Defaults are spelt out, so that a release that changes one makes the step again.
        value = value.model_dump(mode="json")
    return json.dumps(value, sort_keys=True) if isinstance(value, dict) else str(value)
