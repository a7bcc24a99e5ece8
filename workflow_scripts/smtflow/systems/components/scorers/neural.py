"""A pretrained translator of either direction, or a pretrained language model such as GPT-2."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from smtflow.base.config.model import ScorerEntry
from smtflow.base.config.neural import PretrainedSettings
from smtflow.systems.components import pretrained
from smtflow.systems.components.interface import Opening
from smtflow.systems.components.scorers import ScorerKind
from smtflow.systems.components.training import Training
from smtflow.systems.config.rescoring import ScorerSettings
from smtflow.systems.steps.step import File

if TYPE_CHECKING:
    from smtflow.stages.neural.scorer import NeuralScorer


class Neural(ScorerKind):
    takes, needs, reads_case = ("options", "inverse"), "options", True
    Options = PretrainedSettings

    def plan(self, training: Training, settings: ScorerSettings) -> File:
        languages = training.languages[::-1] if settings.inverse else training.languages
        options = PretrainedSettings.model_validate(settings.options)
        return pretrained.plan(training.corpora, languages, options)

    def stored_options(self, settings: ScorerSettings) -> dict[str, Any]:
        """The converted network needs none, and they may hold a path of the user's machine."""
        return {}

    def open(self, entry: ScorerEntry, opening: Opening) -> "NeuralScorer":
        return self.load(opening.folder / (entry.model or ""), None, entry.inverse)

    def load(self, model: Path, options: Any, inverse: bool) -> "NeuralScorer":
        from smtflow.stages.neural.scorer import NeuralScorer

        return NeuralScorer(model, inverse)


COMPONENT = Neural
