"""What is declared about a kind of step, and how its needs follow from that."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Flag, StrEnum, auto
from typing import Protocol

from smtflow.systems.steps.resources import Growth
from smtflow.systems.steps.step import Step


class Sizes(Protocol):
    def of(self, step: Step, *names: str) -> float:
        """Adds up the megabytes of the step's files of these names, or else of all of them."""


Measure = Callable[[Step, Sizes], float]
"""Gives a number of megabytes for a step, from the sizes of its files."""

_START_SECONDS = 0.6
# A job asks for so many times its estimated CPU time, in case it gets one slow core.
_TIME_MARGIN = 4


class Stage(StrEnum):
    """The stages of a run as users see them, in their order."""

    READING = "Reading the text"
    SELECTING = "Selecting pairs"
    SPLITTING = "Splitting words"
    ALIGNING = "Aligning"
    PARSING = "Parsing"
    PREORDERING = "Pre-ordering"
    LANGUAGE_MODELS = "Language models"
    EXTRACTING = "Extracting rules"
    NETWORKS = "Training networks"
    DECODING = "Tuning and decoding"
    RESCORING = "Rescoring"
    COMBINING = "Combining"
    WRITING = "Writing translations and models"
    SCORING = "Scoring and reporting"


class Role(Flag):
    NONE = 0
    EARLY = auto()
    """It is cheap, so it may run on the way to a check."""
    CHECK = auto()
    """It reads the user's files, and so finds faults in them."""
    NOTES = auto()
    """Its log tells the user of guessed encodings, empty lines and the like."""
    LONG = auto()
    """In a first run, it waits for all checks."""
    PLUMBING = auto()
    """It only moves lines, so the report's picture leaves it out."""
    TEMPORARY = auto()
    """Its output is deleted once the steps that read it are done."""


@dataclass(frozen=True)
class Rate:
    """What a step costs for each megabyte that it works on. Text counts as uncompressed."""

    output: float = 0
    """Megabytes that it writes."""
    seconds: float = 0
    """CPU time, on the processor that docs/performance.md names."""
    temporary: float = 0
    """Megabytes of disk space beyond the output's, while the step runs."""
    compression: float = 2.9
    """By this factor the output shrinks, if it is compressed."""
    saturation: float = 0
    """More text brings ever fewer new n-grams and rules. So `output` and `temporary` hold for 50
    megabytes, and grow with the input to the power of one less this."""


@dataclass(frozen=True)
class Needs:
    """What one job is expected to use, and what it asks for."""

    memory_mb: int
    minutes: int
    cpu_seconds: float
    output_mb: float
    """The size of the first output, before any compression."""
    disk_mb: float
    temporary_mb: float


def all_inputs(step: Step, sizes: Sizes) -> float:
    return sizes.of(step)


def inputs(*names: str) -> Measure:
    return lambda step, sizes: sizes.of(step, *names)


@dataclass(frozen=True)
class Kind:
    version: int
    """Part of each step's name. Raise it whenever the same inputs would give another output, so
    that no project mixes old and new results. tests/end_to_end/test_demo.py watches over that."""
    arguments: str
    """The names of the command's arguments that have no flag, in order. `name*2` takes two values,
    and `name*` all the rest."""
    memory_mb: Growth
    minutes: Growth = Growth(10)  # noqa: RUF009
    """The time to ask for beyond what follows from the rate."""
    command: str = ""
    """The words after `smtflow`. The step's arguments and its output follow them. `{0}` stands for
    the output, and `{1}` for a second one."""
    stage: Stage | None = None
    role: Role = Role.NONE
    threads: int | Callable[[Step], int] | None = None
    """The most threads that it can use. None means that the command has no --threads."""
    keeps_to_memory: bool = False
    """The command takes --memory-mb."""
    works_on: Measure = all_inputs
    """What its memory, time and rate are measured against."""
    rate: Rate | Callable[[Step], Rate] = Rate()
    models_mb: Measure | None = None
    """Memory for the models that it reads at random, on top of `memory_mb`."""
    second_output: float = 0
    """The size of its second output over that of its first."""
    files: Callable[[Step], int] = lambda step: 1
    """Into how many files of about one size a folder's `output` is divided."""

    def most_threads(self, step: Step) -> int:
        return self.threads(step) if callable(self.threads) else self.threads or 1

    def needs(self, step: Step, sizes: Sizes, compressed: bool = False) -> Needs:
        load = self.works_on(step, sizes)
        rate = self.rate(step) if callable(self.rate) else self.rate
        seconds = _START_SECONDS + rate.seconds * load
        models = self.models_mb(step, sizes) if self.models_mb else 0
        distinct = load * (max(load, 5) / 50) ** -rate.saturation
        written = rate.output * distinct * (1 + self.second_output)
        return Needs(
            memory_mb=self.memory_mb.at(load, 1) + round(models),
            minutes=self.minutes.at(load, 1) + round(_TIME_MARGIN * seconds / 60),
            cpu_seconds=seconds,
            output_mb=rate.output * distinct,
            disk_mb=written / (rate.compression if compressed else 1),
            temporary_mb=rate.temporary * distinct,
        )

    def command_line(
        self, step: Step, outputs: list[str], threads: int, memory_mb: object
    ) -> list[str]:
        words = [word.format(*outputs) for word in self.command.split()]
        words += [*step.arguments, "-o", outputs[0]]
        words += ["--threads", str(threads)] if self.threads else []
        return words + (["--memory-mb", str(memory_mb)] if self.keeps_to_memory else [])
