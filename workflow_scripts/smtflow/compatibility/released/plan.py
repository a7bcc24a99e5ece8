from dataclasses import replace
from pathlib import Path
from typing import Any

from smtflow.compatibility.grafting import graft
from smtflow.compatibility.released.plan_engines import OutsideEngine
from smtflow.compatibility.released.plan_text import TextPlan
from smtflow.systems.components import engines, segmenter
from smtflow.systems.components.rescoring import ListMaker, PlannedScorer
from smtflow.systems.components.single import SingleSystem
from smtflow.systems.components.training import Training
from smtflow.systems.config.rescoring import ScorerSettings
from smtflow.systems.config.system import Rnnlm
from smtflow.systems.registry import find
from smtflow.systems.steps.step import File, Step, as_word, option_words
from smtflow.systems.training.data import Corpora, Text


@graft(Step)
class _Step(Step):
    @property
    def files(self) -> list[Path]:
        return [file.path for file in self.all_files]

    def words(self, name: str, with_flag: bool) -> list[str]:
        if with_flag:
            return list(map(as_word, option_words(name, self.values.get(name))))
        value = self.values[name]
        return list(map(as_word, value if isinstance(value, list | tuple) else [value]))


@graft(Corpora)
class _Corpora(Corpora):
    @property
    def text(self) -> TextPlan:
        return TextPlan(self)


@graft(Training)
class _Training(Training):
    @property
    def parses(self) -> Any:
        return self.parser

    @property
    def outside(self) -> OutsideEngine | None:
        return None if self.system.engine == "builtin" else OutsideEngine(self.corpora, self.system)

    def segmenter(self, language: str) -> File | None:
        return segmenter.plan(self, language)

    def source_tokens(self, text: Text | None = None) -> File:
        return self.source_of(text).read_as("tokens")

    @property
    def permutations(self) -> File:
        return self.source_of().permutations

    def order_scores(self) -> File:
        return SingleSystem(self).details(self.corpora.config.data.dev)["order"]

    def decoder_input(self, text: Text) -> File:
        return self.source_of(text).read_as(find("decoder", self.system.decoder).reads)

    @property
    def features(self) -> list[File]:
        return list(engines.plan(self)[0].features)

    @property
    def table(self) -> File:
        return engines.plan(self)[0].table

    @property
    def language_models(self) -> list[File]:
        return list(engines.plan(self)[0].language_models)

    @property
    def rnnlm(self) -> File:
        return self.rnnlm_of(self.system.rnnlm)

    def rnnlm_of(self, settings: Rnnlm) -> File:
        training = replace(self, system=self.system.model_copy(update={"rnnlm": settings}))
        return find("scorer", "rnnlm").plan(training, ScorerSettings(kind="rnnlm"))


@graft(ListMaker)
class _ListMaker(ListMaker):
    def nbest(self, corpus: str, size: int = 1) -> File:
        return self.lists(self.corpora.test_set(corpus, self.training.languages), size)


@graft(PlannedScorer)
class _PlannedScorer(PlannedScorer):
    @property
    def reads_source(self) -> bool:
        return find("scorer", self.settings.kind).reads_source
