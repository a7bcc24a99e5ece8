"""What components are given when they are trained, described, loaded and packed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from smtflow.base.config.base import Settings
from smtflow.base.config.engines import Engines
from smtflow.base.config.model import DEV_SET
from smtflow.base.config.pack import PackSettings
from smtflow.base.config.parser import ParserCommandSettings
from smtflow.base.formats.model_folder import MANIFEST, ModelFolder
from smtflow.base.io.files import read_lines
from smtflow.base.running.memory import Memory
from smtflow.systems.steps.step import File

Links = list[tuple[int, int]]


@dataclass(frozen=True)
class Candidate:
    """A translation of one sentence, in lowercased whole words."""

    text: str
    score: float
    links: Links = field(default_factory=list)
    """Positions in the source and in the translation. They are found only on request."""
    last_feature: float = 0
    """The last scorer's value, which a combination may weigh."""
    forms: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """The case that networks gave the words of this sentence; see `stages.recase.forms`."""


@dataclass(frozen=True)
class TrainingJob:
    source: Path
    target: Path
    output: Path
    """An empty folder, which becomes the component's model."""
    options: Any
    seed: int
    threads: int

    def pairs(self) -> Iterator[tuple[str, str]]:
        """Reads the training pairs, as lowercased tokens. Their files may be compressed."""
        return zip(read_lines(self.source), read_lines(self.target), strict=True)


@dataclass(frozen=True)
class Opening:
    """A model folder that is being opened, and the programs that its user has named for it."""

    folder: ModelFolder
    parser_command: ParserCommandSettings | None = None
    engines: Engines = field(default_factory=Engines)
    scorer_commands: Sequence[Sequence[str]] = ()
    scorers: dict[str, Any] = field(default_factory=dict)
    """The scorers that are open already, which the members share."""

    def file(self, name: str | None) -> Path | None:
        return self.folder / name if name else None


@dataclass(frozen=True)
class Packer:
    settings: PackSettings
    threads: int = 1
    memory_mb: int | None = None

    def memory(self, output: Path) -> Memory:
        return Memory(output, self.memory_mb, self.threads)


@dataclass(frozen=True)
class Component:
    """A decoder, scorer or combiner, under the name by which the registry found it."""

    name: str

    version = 1
    """Raise it when `train` would make another model of the same pairs and options."""
    Options: ClassVar[type[Settings]] = Settings
    """The class that checks the component's `options` in a config."""

    def train(self, job: TrainingJob) -> None:
        """Runs as the step `train_component`, unless the component plans steps of its own."""

    def pack(self, model: Path, output: Path, packer: Packer) -> None:
        """Writes a smaller copy of the model. If it writes nothing, the model is kept whole."""


class ModelFiles:
    """The files of a planned model folder, by the names that they get in it."""

    def __init__(self, commands: list[str] | None = None) -> None:
        self.by_name: dict[str, File] = {}
        self.commands = [] if commands is None else commands
        """The commands of the user's scorers. The folder knows them by their number alone."""

    def add(self, file: File) -> str:
        name = file.path.name
        while name in (MANIFEST, DEV_SET) or self.by_name.setdefault(name, file) != file:
            name = f"_{name}"  # Users' files may be named alike.
        return name

    def add_command(self, command: str | None) -> int | None:
        if command and command not in self.commands:
            self.commands.append(command)
        return self.commands.index(command) if command else None

    def add_optional(self, file: File | None) -> str | None:
        return self.add(file) if file else None
