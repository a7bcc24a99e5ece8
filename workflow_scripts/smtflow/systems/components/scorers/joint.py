"""A recurrent model of translations that also sees the aligned source words."""

from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.systems.components.scorers import BuiltinScorer, network_of
from smtflow.systems.components.training import Training
from smtflow.systems.config.rescoring import ScorerSettings
from smtflow.systems.config.system import System
from smtflow.systems.steps.step import File
from smtflow.systems.training.selection import selected_text, selections


class JointModel(BuiltinScorer):
    takes = ("network", "inverse")

    def plan(self, training: Training, settings: ScorerSettings) -> File:
        """It learns from the experiment's own selection and alignment, so that systems can share it
        however they differ. So can the opposite direction, as its inverse."""
        corpora, config, selected = training.corpora, training.corpora.config, training.selected
        languages = (training.target, training.source) if settings.inverse else training.languages
        if config.selection and len(config.selection.choices()) == 1:
            (folder,) = selections(corpora, config.selection, languages)
            selected = selected_text(corpora, folder, languages)
        pairs = Training(corpora, System(alignment=config.alignment), languages, selected)
        network = network_of(training, settings)
        return corpora.steps.add(
            "train_joint",
            f"joint-{pairs.direction}.bin",
            *pairs.aligned_tokens,
            pairs.alignment,
            settings=network.narrowed(RnnlmSettings),
            max_words=network.max_words,
            seed=pairs.seed,
        )


COMPONENT = JointModel
