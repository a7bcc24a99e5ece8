"""What a rule declares, looked up in the plan by the path of its output; see rules/common.smk."""

import hashlib
import os
import sysconfig
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from smtflow.systems.steps import resources
from smtflow.systems.steps.kinds import KINDS
from smtflow.systems.steps.sizes import Sizes
from smtflow.systems.steps.step import Step
from smtflow.systems.steps.steps import PART, Steps

# Up to this size a file is known by its content, so that touching it changes nothing.
_SMALL_FILE_BYTES = 1_000_000


def work(steps: Steps, kind: str, folder: str = "", part: bool = False) -> str:
    """The output of the steps of one kind: either of those that are parts, or of the others.

    A rule's second output has a `folder` of its own.
    """
    step = f"{{step,{PART if part else f'(?!{PART})'}[^/]+}}"
    return str(steps.work_dir / "work" / f"{{kind,{kind}}}" / folder / step)


class Planned:
    """Snakemake calls each of these functions with the wildcards of a job."""

    def __init__(self, steps: Steps, kind: str | None = None, path: str | None = None) -> None:
        """`path` is the output's place in the experiment's folder, if that is fixed."""
        self._steps, self._kind = steps, kind or "{kind}"
        self._records = steps.folder if path else steps.work_dir
        self.output = str(self._records / (path or f"work/{self._kind}/{{step}}"))

    def log(self, name: str = "{step}") -> str:
        return f"{self._records}/logs/{self._kind}/{name}.log"

    def benchmark(self, name: str = "{step}") -> str:
        return f"{self._records}/benchmarks/{self._kind}/{name}.tsv"

    def __getattr__(self, name: str) -> Callable[[Any], list[str]]:
        """The input of that name."""
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda wildcards: list(map(str, self._step(wildcards).inputs_named(name)))

    def command(self, wildcards: Any, output: Any, threads: int, resources: Any) -> list[str]:
        """The words after `smtflow`. Snakemake does not compare them with the last run's."""
        step = self._step(wildcards)
        outputs = list(map(str, output))
        return KINDS[step.kind].command_line(step, outputs, threads, resources.get("mem_mb"))

    def digest(self, wildcards: Any) -> str:
        """Snakemake compares this, and so notices a file that was replaced by an older one."""
        step = self._step(wildcards)
        given = [path for path in step.inputs if not self._steps.makes(path)]
        stamps = [stamp for path in given for stamp in _stamps(path)]
        return hashlib.sha256(repr([step.identity, stamps]).encode()).hexdigest()[:10]

    # Snakemake calls a function that takes `input` again once the input exists.
    @property
    def threads(self) -> Callable[..., int]:
        def threads(wildcards: Any, input: Any) -> int:
            step = self._step(wildcards)
            kind = KINDS[step.kind]
            return resources.threads(Sizes(self._steps).of(step), kind.most_threads(step))

        return threads

    @property
    def resources(self) -> dict[str, Callable[..., int]]:
        """What the estimate expects, now from the real inputs. Each retry asks for as much more."""

        def need(field: str) -> Callable[..., int]:
            def request(wildcards: Any, input: Any, attempt: int) -> int:
                step = self._step(wildcards)
                return attempt * getattr(KINDS[step.kind].needs(step, Sizes(self._steps)), field)

            return request

        return {"mem_mb": need("memory_mb"), "runtime": need("minutes")}

    def _step(self, wildcards: Any) -> Step:
        return self._steps.by_output[Path(self.output.format_map(dict(wildcards.items())))]


def _stamps(path: Path) -> Iterator[str]:
    """Times are in whole seconds, which is all that some archives and file systems keep."""
    for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
        if file.is_file():
            status = file.stat()
            is_small = status.st_size <= _SMALL_FILE_BYTES and os.access(file, os.R_OK)
            mark = (
                hashlib.sha256(file.read_bytes()).hexdigest() if is_small else int(status.st_mtime)
            )
            yield f"{file.name} {status.st_size} {mark}"


def set_job_environment() -> None:
    # Jobs run the smtflow that made the plan, whether or not its environment is activated.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    # Hash tables are read at random, which huge pages make markedly faster. Only glibc reads this.
    os.environ.setdefault("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")
