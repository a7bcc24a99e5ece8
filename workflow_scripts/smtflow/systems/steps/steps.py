"""Steps named after what they compute, so that systems which agree on one share its files."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from smtflow.systems.steps.kinds import KINDS
from smtflow.systems.steps.kinds.kind import Role
from smtflow.systems.steps.step import File, Step, as_word, option_words

PART = "part-"
"""Starts the name of an output that serves one other step, and is deleted after it."""
_PUBLISHERS = {
    "model": "package_model",
    "packed": "pack_model",
    "scores.tsv": "tabulate",
    "report.html": "write_report",
}


class Steps:
    def __init__(self, folder: Path, work_dir: Path | None = None) -> None:
        self.folder = folder
        self.work_dir = work_dir or folder
        self.by_output: dict[Path, Step] = {}
        self.first_outputs: dict[Path, Path] = {}
        """Leads from each second output, which names no step itself, to the first."""

    def add(self, rule: str, label: str, /, *arguments: Any, **options: Any) -> File:
        """Plan a job of `rule`, and return its output. The label's suffix becomes the file's.

        An option `data_dir` becomes --data-dir. None and False leave it out, a list repeats it,
        a tuple gives it several values, and `needs` only adds dependencies. `megabytes` and `cost`
        are for the estimate; see `Step`.

        `serves` only enters the name, and makes the output one step's own. Snakemake repeats all
        that ever read a file when it makes it again, so only such outputs may be temporary.
        """
        serves, megabytes, cost = (
            options.pop(key, None) for key in ("serves", "megabytes", "cost")
        )
        step = replace(_step(rule, arguments, options), megabytes=megabytes, cost=cost)
        identity = step.identity + [as_word(value) for value in serves or []]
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
        """The log of a step whose output is under work/."""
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
    flagged = (
        word for pair in options.items() if pair[0] != "needs" for word in option_words(*pair)
    )
    words = [as_word(value) for value in (*arguments, *flagged)]
    return Step(kind, values | options, words, version=KINDS[kind].version if kind in KINDS else 0)
