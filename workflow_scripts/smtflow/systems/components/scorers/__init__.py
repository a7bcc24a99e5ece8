"""A scorer gives each hypothesis of an n-best list one more feature. Each module is one kind."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from smtflow.base.config.model import ScorerEntry
from smtflow.systems.components.interface import Component, Opening, Packer
from smtflow.systems.components.training import Training
from smtflow.systems.config.rescoring import ScorerSettings
from smtflow.systems.config.system import Rnnlm
from smtflow.systems.steps.step import File
from smtflow.systems.steps.steps import Steps

if TYPE_CHECKING:
    from smtflow.stages.rescore.scorers import Scorer


class ScorerKind(Component):
    """A new kind needs only `train` and `load`."""

    takes: ClassVar[tuple[str, ...]] = ("options",)
    """The keys of `ScorerSettings` that it reads."""
    needs: ClassVar[str | None] = None
    """The one among them that must be given."""
    reads_source: ClassVar = True
    reads_case: ClassVar = False
    """It is given the source as `Piece.cased` writes it, and hypotheses that have their case."""

    def plan(self, training: Training, settings: ScorerSettings) -> File | None:
        """A scorer learns from whole words, since lists are joined before they are scored."""
        sides = map(training.words, training.languages)
        return training.train("scorer", self, settings.options, *sides)

    def plan_scores(
        self, steps: Steps, label: str, settings: ScorerSettings, model: File | None, **job: Any
    ) -> File:
        """`job` has the `lists` to score, their `source`, and the step that the scores `serves`."""
        options = {"inverse": settings.inverse, "kind": self.name, "settings": settings.options}
        return steps.add("score_nbest", label, model, job.pop("lists"), **job, **options)

    def stored_options(self, settings: ScorerSettings) -> dict[str, Any]:
        """Those that model.json keeps for `open`."""
        return settings.options

    def load(self, model: Path, options: Any, inverse: bool) -> "Scorer":
        raise NotImplementedError

    def open(self, entry: ScorerEntry, opening: Opening) -> "Scorer":
        options = self.Options.check(entry.options, str(opening.folder.folder))
        return self.load(opening.folder / (entry.model or ""), options, entry.inverse)


class BuiltinScorer(ScorerKind):
    """Its model's file says which network or n-gram model it holds."""

    def load(self, model: Path, options: Any, inverse: bool) -> "Scorer":
        from smtflow.stages.rescore.scorers import open_scorer

        return open_scorer(model, inverse)

    def pack(self, model: Path, output: Path, packer: Packer) -> None:
        from smtflow.stages.rescore.scorers import write_in_int8

        write_in_int8(model, output)


def network_of(training: Training, settings: ScorerSettings) -> Rnnlm:
    return training.system.rnnlm.model_copy(update=settings.network.model_dump(exclude_unset=True))
