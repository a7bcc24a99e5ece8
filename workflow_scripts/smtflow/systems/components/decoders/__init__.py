"""A decoder is whatever turns a system's source into n-best lists. Each module here is one kind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from smtflow.base.config.base import Settings
from smtflow.base.config.model import Member
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.base.running.memory import Memory
from smtflow.systems.components import features, language_models
from smtflow.systems.components.interface import Component, Packer
from smtflow.systems.components.source import Form
from smtflow.systems.components.training import Training
from smtflow.systems.config.system import System
from smtflow.systems.steps.kinds.decoding import DecodingCost
from smtflow.systems.steps.step import File

if TYPE_CHECKING:
    from smtflow.stages.decode.interface import Decoder

Place = TypeVar("Place", File, Path)
WHOLE_BEAM = 100
"""A network is always asked for its whole beam, which costs no more and tells the words' case."""


@dataclass(frozen=True)
class Models(Generic[Place]):
    """A decoder's files, as they are planned or as they are found in a model folder."""

    table: Place
    """The decoder's own model, which may be any file or folder."""
    language_models: Sequence[Place] = field(default_factory=list)
    features: Sequence[Place] = field(default_factory=list)


def models_of(member: Member, folder: ModelFolder) -> Models[Path]:
    lists = member.language_models, member.features
    return Models(folder / member.table, *([folder / name for name in each] for each in lists))


class DecoderKind(Component):
    """A new kind needs only `train` and `load`."""

    reads: ClassVar[Form] = "tokens"
    takes: ClassVar[tuple[str, ...]] = ("options", "preorder")
    """Which of the settings that `System.special_settings` names a system of this kind may have."""
    Search: ClassVar[type[Settings] | None] = None
    section: ClassVar[str | None] = None
    """The section of a config that has its `extraction` and `search`, in place of `options`."""
    cost: ClassVar = DecodingCost(100, 0.1, 3, 1)

    @property
    def reads_case(self) -> bool:
        """Such a decoder is a pretrained network, which also writes its own case."""
        return self.reads == "cased"

    def search(self, system: System) -> Settings:
        return system.model.search if self.section else self.Options.model_validate(system.options)

    def plan(self, training: Training) -> Models[File]:
        sides = training.source_of().read_as(self.reads), training.target_tokens()
        return Models(training.train("decoder", self, training.system.options, *sides))

    def load(self, models: Models[Path], search: Any, memory: Memory | None) -> "Decoder":
        """`search` holds its checked `Options`, or its `Search` settings if it has a section."""
        raise NotImplementedError

    def open(
        self, models: Models[Path], search: Mapping[str, Any], memory: Memory | None = None
    ) -> "Decoder":
        settings = (self.Search or self.Options).check(search, "the search settings")
        return self.load(models, settings, memory)

    def pack_member(self, member: Member, model: ModelFolder, folder: Path, packer: Packer) -> None:
        self.pack(model / member.table, folder / member.table, packer)


class LogLinearKind(DecoderKind):
    """The builtin decoders have a table of rules, n-gram models and further features."""

    def plan_table(self, training: Training) -> File:
        raise NotImplementedError

    def plan(self, training: Training) -> Models[File]:
        further = [features.plan(training, each) for each in training.system.features]
        return Models(self.plan_table(training), language_models.plan(training), further)
