from dataclasses import dataclass
from typing import Any

from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora


@dataclass(frozen=True)
class TextPlan:
    corpora: Corpora

    def tokeniser(self, language: str) -> Any:
        return self.corpora.conventions.tokeniser(language)

    def joiner(self, language: str) -> str:
        return self.corpora.conventions.joiner(language)

    def protects(self, source: str) -> bool:
        return self.corpora.conventions.protects(source)

    def spelling(self, language: str) -> File | None:
        return self.corpora.spelling(language)

    def protected(self, corpus: str, languages: tuple[str, str]) -> File | None:
        return self.corpora.protected(corpus, languages)
