"""A system's texts once they have passed its parser, segmenter and pre-orderer.

Decoders, features and scorers plan their models from these.
"""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from smtflow.base.io.compression import SUFFIX
from smtflow.systems.components import parser, preorderer, segmenter
from smtflow.systems.components.interface import Component, ModelFiles
from smtflow.systems.components.source import Form, Source
from smtflow.systems.steps.step import File
from smtflow.systems.training.alignment import LINKS
from smtflow.systems.training.data import Text
from smtflow.systems.training.pairs import Pairs


class Training(Pairs):
    @cached_property
    def parser(self) -> parser.Planned:
        return parser.Planned(self.corpora, self.system, self.source)

    @cached_property
    def input_segmenter(self) -> File | None:
        return segmenter.plan_for_input(self, lambda: (*self.aligned_tokens, self.alignment))

    @cached_property
    def preorderer(self) -> File | None:
        if self.system.preorder is None:
            return None
        source, links = self._unordered(), self.alignment
        return preorderer.plan(self, source, links, partial(self.phrases, source.split(), links))

    @property
    def needs_trees(self) -> bool:
        reorders_trees = self.system.preorder and preorderer.settings_of(self.system).needs_trees
        return self.system.reads_trees or bool(reorders_trees)

    def source_of(self, text: Text | None = None) -> Source[File]:
        """Returns the source side of a dev or test set, or else that of the training pairs."""
        model = self.preorderer
        planned = preorderer.Planned(self, model, text) if model else None
        return replace(self._unordered(text), preorderer=planned)

    def _unordered(self, text: Text | None = None) -> Source[File]:
        if text:
            words, model, label = text.sides[self.source], self.input_segmenter, text.label
        else:
            words, model, label = (
                self.words(self.source),
                segmenter.plan(self, self.source),
                "train",
            )
        parse = partial(self.parser.parse, text) if text else self._training_trees
        splitter = segmenter.Planned(self, model, label, self.source) if model else None
        return Source(words, parse, splitter, cased=text.cased if text else None)

    def _training_trees(self, _: Form) -> File:
        """Rule extraction maps the trees, so the last step that writes them leaves them plain."""
        if self.segmentation(self.source):
            return self.joined(f"trees{SUFFIX}", self.parser.trees)
        trees = self.joined("trees", self.parser.trees)
        is_compressed = trees.path.suffix == SUFFIX
        return self.steps.add("concatenate", "train.trees", trees) if is_compressed else trees

    def target_tokens(self, words: File | None = None, label: str = "train") -> File:
        """Splits a text of the target language; by default that of the training pairs."""
        words, model = words or self.words(self.target), segmenter.plan(self, self.target)
        return segmenter.Planned(self, model, label, self.target).split(words) if model else words

    @property
    def aligned_tokens(self) -> tuple[File, File]:
        """The two sides that `alignment` links."""
        return self._unordered().split(), self.target_tokens()

    @cached_property
    def alignment(self) -> File:
        """The links of the source in its own order."""
        if self.system.given.alignments:
            return self.joined("links", self.given_links)
        return self.align(*self.aligned_tokens)

    def for_decoder(self, form: Form = "tokens") -> tuple[File, File, File]:
        """The source as the decoder reads it, the target, and their links."""
        source, target = self.source_of(), self.target_tokens()
        if not self.preorderer:
            links = self.alignment
        elif self.system.preordering.realign:
            links = self.align(source.read_as(form), target)
        else:
            links = self.steps.add("permute_links", LINKS, self.alignment, source.permutations)
        return source.read_as(form), target, links

    def phrases(self, source: File, alignment: File) -> File:
        label, settings = f"phrases-{self.direction}.bin", self.system.phrase.extraction
        files = source, self.target_tokens(), alignment
        return self.steps.add("extract_phrases", label, *files, settings=settings)

    def train(self, role: str, component: Component, options: Any, *sides: File) -> File:
        """Plans the step that calls the component's own `train`."""
        return self.steps.add(
            "train_component",
            f"{component.name}-{self.direction}",
            *sides,
            component=(role, component.name, component.version),
            settings=component.Options.model_validate(options),
            seed=self.seed,
        )

    def describe(self, files: ModelFiles) -> dict[str, Any]:
        """The fields of model.json from which the translator builds the same `Source`."""
        model = self.parser.model() if self.needs_trees else None
        return {
            "source_segmenter": files.add_optional(self.input_segmenter),
            "target_segmenter": files.add_optional(segmenter.plan(self, self.target)),
            "parser": files.add_optional(model),
            "parsing": self.parser.settings.search if model else None,
            "preorderer": files.add_optional(self.preorderer),
        }
