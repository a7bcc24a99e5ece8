"""The pairs that one system learns from, before any of its components has touched them."""

from collections.abc import Callable
from dataclasses import dataclass

from smtflow.base.config.segment import SegmenterSettings
from smtflow.base.io.compression import SUFFIX
from smtflow.systems.config.system import Segmentation, System
from smtflow.systems.steps.step import File
from smtflow.systems.training.alignment import Aligner
from smtflow.systems.training.data import Corpora, Text, config_error


@dataclass
class Pairs:
    corpora: Corpora
    system: System
    languages: tuple[str, str]
    selected: Text | None
    back_translated: Text | None = None

    def __post_init__(self) -> None:
        self.steps, self.seed = self.corpora.steps, self.corpora.config.seed
        self.source, self.target = self.languages
        self.direction = "-".join(self.languages)
        names = self.corpora.config.data.train
        # In-domain text comes last, since pre-ordering is scored on the last pairs.
        self.parts = list(filter(None, [self.back_translated, self.selected]))
        self.parts += [self.corpora.bitext(name, self.languages) for name in names]

    def joined(self, suffix: str, part: Callable[[Text], File]) -> File:
        """Joins a file that each corpus has, such as its trees."""
        return self.steps.concatenate(f"train.{suffix}", [part(text) for text in self.parts])

    def words(self, language: str) -> File:
        return self.joined(language + SUFFIX, lambda text: text.sides[language])

    def segmentation(self, language: str) -> SegmenterSettings | None:
        if self.system.reads_case:
            return None
        return (self.system.segmentation or Segmentation()).of(language, language == self.source)

    def has_subwords(self, language: str) -> bool:
        return bool((settings := self.segmentation(language)) and settings.can_join)

    def classes(self, language: str, tokens: File, count: int) -> File:
        label, settings = (
            f"{language}.tsv",
            self.system.classes.model_copy(update={"classes": count}),
        )
        return self.steps.add("word_classes", label, tokens, settings=settings, seed=self.seed)

    def align(self, source: File, target: File) -> File:
        return Aligner.of(self.corpora, self.system.alignment).links(source, target)

    def given_links(self, text: Text) -> File:
        given = self.system.given.alignments
        if missing := [name for name in text.corpora if name not in given]:
            raise config_error(f"`given.alignments` lacks {missing[0]!r}", "Add its links.")
        files = [self.corpora.file(given[name]) for name in text.corpora]
        texts = [self.corpora.side(name, self.source) for name in text.corpora]
        links = self.steps.add("concatenate", "links", *files, decode=True, matching=texts)
        return self.corpora.carried_over(links, text, list(self.languages))
