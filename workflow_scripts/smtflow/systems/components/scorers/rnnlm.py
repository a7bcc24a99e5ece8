"""The recurrent language model of NTT-NAIST's section 3.3."""

from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.io.compression import SUFFIX
from smtflow.systems.components.scorers import BuiltinScorer, network_of
from smtflow.systems.components.training import Training
from smtflow.systems.config.rescoring import ScorerSettings
from smtflow.systems.steps.step import File


class RecurrentModel(BuiltinScorer):
    takes, reads_source = ("network",), False

    def plan(self, training: Training, settings: ScorerSettings) -> File:
        corpora, steps, language = training.corpora, training.steps, training.target
        network, label = network_of(training, settings), f"train.{language}{SUFFIX}"
        texts = [corpora.monolingual(name, language) for name in corpora.config.data.train]
        if network.corpora == "selected" and training.selected:
            texts.append(training.selected.sides[language])
        if words := network.max_words:
            texts = [steps.add("sample_text", label, *texts, words=words, seed=training.seed)]
        return steps.add(
            "train_rnnlm",
            f"rnnlm-{language}.bin",
            steps.concatenate(label, texts),
            settings=network.narrowed(RnnlmSettings),
            seed=training.seed,
        )


COMPONENT = RecurrentModel
