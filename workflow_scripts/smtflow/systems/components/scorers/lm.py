"""A user's own n-gram model, as a KenLM binary or an ARPA file."""

from smtflow.systems.components.scorers import BuiltinScorer
from smtflow.systems.components.training import Training
from smtflow.systems.config.rescoring import ScorerSettings
from smtflow.systems.steps.step import File


class GivenModel(BuiltinScorer):
    takes, needs, reads_source = ("file",), "file", False

    def plan(self, training: Training, settings: ScorerSettings) -> File | None:
        return training.corpora.file(settings.file) if settings.file else None


COMPONENT = GivenModel
