"""The manifest of a model folder: which files translate, and with which settings."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from smtflow.base.config.base import Settings
from smtflow.base.config.engines import Engine
from smtflow.base.config.parser import ParseSettings
from smtflow.base.config.text import Conventions

FORMAT = "smtflow-model"
VERSION = 3
DEV_SET = "dev"
"""Among the files, the folder of the set that the model was tuned on, if it is there."""


class ScorerEntry(Settings):
    name: str
    kind: str | None = None
    model: str | None = None
    inverse: bool = False
    command: int | None = Field(None, ge=0)
    """Which of the user's commands it is: a model never names a program to run."""
    options: dict[str, Any] = Field({})

    @property
    def known_kind(self) -> str:
        """Before version 3, a scorer had only a name, which is its kind and a number."""
        return self.kind or self.name.rstrip("0123456789")


class Rescoring(Settings):
    rnnlm: str | None = None
    """The file of a lone RNNLM, which then stands in place of `scorers`."""
    scorers: list[ScorerEntry] = Field([])
    weights: str
    nbest: int = Field(ge=1, le=10_000)

    @property
    def all_scorers(self) -> list[ScorerEntry]:
        return [ScorerEntry(name="rnnlm", model=self.rnnlm)] if self.rnnlm else self.scorers


class Member(Settings):
    """One system. Fields of the type `str` below `name` are files."""

    name: str
    decoder: str
    engine: Engine = "builtin"
    """Where an outside engine is installed is for the user to say, not the model."""
    search: dict[str, Any]
    table: str
    """The decoder's own model, which may be any file or folder."""
    language_models: list[str] = Field([])
    features: list[str] = Field([])
    weights: str | None = None
    """Without them, the decoder keeps its default weights."""
    source_segmenter: str | None = None
    target_segmenter: str | None = None
    parser: str | None = None
    """None where trees are needed but came from outside: a model never names a program to run."""
    parsing: ParseSettings | None = None
    preorderer: str | None = None
    rescoring: Rescoring | None = None

    @model_validator(mode="after")
    def _keep_its_search(self) -> Self:
        """A model that names no algorithm was tuned with cube pruning, and translates with it."""
        if self.decoder in ("phrase", "hiero", "t2s", "f2s"):
            self.search.setdefault("algorithm", "cube_pruning")
        return self

    def files(self) -> set[str]:
        files = [self.source_segmenter, self.target_segmenter, self.parser, self.preorderer]
        if self.rescoring:
            files += [self.rescoring.weights, *(each.model for each in self.rescoring.all_scorers)]
        decoding = {self.table, *self.language_models, *self.features}
        return decoding.union(filter(None, [*files, self.weights]))


class Manifest(Settings):
    format: Literal["smtflow-model"] = "smtflow-model"
    version: int = VERSION
    source_language: str
    target_language: str
    members: list[Member] = Field(min_length=1)
    combiner: str | None = None
    """The method of the combination. Before version 3, a folder meant `confusion`."""
    combination: str | None = None
    combination_nbest: int = Field(1, ge=1, le=10_000)
    combination_rescoring: Rescoring | None = None
    recaser: str | None = None
    text: Conventions | None = None
    """None in version 1."""
    lexicon: str | None = None
    """The counts with which a correction is aligned."""
    memory: str | None = None
    learning: str | None = None
    """The file of its `LearntWeights`."""
    has_learnt_dev_set: bool = False
    """Whether its tables were trained again with the dev set, which then cannot judge them."""
    files: list[str]
    """All files that the fields above name, and DEV_SET."""

    def with_only(self, member: int) -> Self:
        kept = self.members[member]
        unused = set().union(*(each.files() for each in self.members)) - kept.files()
        files = [name for name in self.files if name not in unused]
        return self.model_copy(update={"members": [kept], "files": files})
