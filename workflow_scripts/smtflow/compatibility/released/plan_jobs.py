from collections.abc import Callable
from pathlib import Path
from typing import Any

from smtflow.compatibility.grafting import graft
from smtflow.systems.steps import resources
from smtflow.systems.steps.sizes import Sizes
from smtflow.systems.steps.step import Step
from smtflow.systems.steps.steps import Steps
from smtflow.workflow.running import jobs
from smtflow.workflow.running.jobs import Planned


class Values:
    """A step's values as words of its command. With `flags`, each follows its option's name."""

    def __init__(self, step: Step, flags: bool = False) -> None:
        self._step: Any = step
        self._flags = flags

    @property
    def option(self) -> "Values":
        return Values(self._step, flags=True)

    def __getattr__(self, name: str) -> list[str]:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._step.words(name, self._flags)

    def __repr__(self) -> str:
        return " ".join(self._step.arguments)[:1000]


@graft(Planned)
class _Planned(Planned):
    def step(self, wildcards: Any, output: Any) -> Values:
        """Taking `output` keeps Snakemake from comparing it with the last run's."""
        return Values(self._step(wildcards))

    def threads_up_to(self, limit: int) -> Callable[..., int]:
        return lambda wildcards, input: resources.threads(self._megabytes(wildcards), limit)

    def _megabytes(self, wildcards: Any) -> float:
        return Sizes(self._steps).of(self._step(wildcards))


class Job:
    """Serves a rule of the user's that takes all of a step's inputs and arguments in one piece."""

    def __init__(
        self, steps: Steps, rule: str, output: str | None = None, name: str = "{step}"
    ) -> None:
        """`output` is a fixed path in the experiment's folder; `name` then holds its wildcards."""
        planned = Planned(steps, rule, output)
        self._planned: Any = planned
        self.output = planned.output
        self.log, self.benchmark = planned.log(name), planned.benchmark(name)

    def output_in(self, folder: str) -> str:
        """The place of a second output."""
        return f"{Path(self.output).parent}/{folder}/{{step}}"

    def inputs(self, wildcards: Any) -> list[Path]:
        return self._planned._step(wildcards).inputs

    def arguments(self, wildcards: Any) -> list[str]:
        return self._planned._step(wildcards).arguments

    def untracked_arguments(self, wildcards: Any, output: Any) -> list[str]:
        return self.arguments(wildcards)

    def digest(self, wildcards: Any) -> str:
        return self._planned.digest(wildcards)

    def threads(self, limit: int = resources.MOST_THREADS) -> Callable[..., int]:
        return self._planned.threads_up_to(limit)

    def need(self, base: float, **growth: float) -> Callable[..., int]:
        estimate, megabytes = resources.Growth(base, **growth), self._planned._megabytes
        return lambda wildcards, input, attempt: estimate.at(megabytes(wildcards), attempt)


def set_job_environment(workflow_folder: Path | None = None) -> None:
    jobs.set_job_environment()
