"""The segmenter splits compounds or subwords, and joins the subwords of a translation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from smtflow.base.io.compression import SUFFIX
from smtflow.systems.components.source import Form
from smtflow.systems.steps.step import File
from smtflow.systems.training.pairs import Pairs

if TYPE_CHECKING:
    from smtflow.stages.segment import Segmenter

Model = TypeVar("Model")
Join = Callable[[str], str]


def plan(pairs: Pairs, language: str) -> File | None:
    if (settings := pairs.segmentation(language)) is None:
        return None
    label = f"segmenter-{language}.bin"
    return pairs.steps.add("train_segmenter", label, pairs.words(language), settings=settings)


def plan_for_input(pairs: Pairs, aligned: Callable[[], Sequence[File]]) -> File | None:
    """The segmenter of new source text may also replace the words that training never saw."""
    base, chosen = plan(pairs, pairs.source), pairs.system.unknown_words
    # Subwords leave no word unknown, and neither do a network's own pieces.
    if chosen is None or pairs.has_subwords(pairs.source) or pairs.system.reads_case:
        return base
    label = f"segmenter-{pairs.direction}.bin"
    return pairs.steps.add(
        "learn_unknown_words", label, *aligned(), segmenter=base, settings=chosen
    )


@dataclass(frozen=True)
class Planned:
    pairs: Pairs
    model: File
    label: str
    language: str

    def split(self, lines: File, form: Form = "tokens") -> File:
        is_text = form == "tokens"
        suffix = SUFFIX if is_text and lines.path.suffix == SUFFIX else ""
        label = f"{self.label if is_text else form}.{self.language}{suffix}"
        return self.pairs.steps.add("segment", label, self.model, lines, parses=not is_text)


@dataclass(frozen=True)
class Loaded:
    model: "Segmenter"

    def split(self, lines: Sequence[str], form: Form) -> Sequence[str]:
        return list(map(self.model.split if form == "tokens" else self.model.split_parse, lines))


def load(path: Path | None) -> "Segmenter | None":
    if path is None:
        return None
    from smtflow.stages.segment import Segmenter

    return Segmenter.load(path)


def joining(source_subwords: Model | None, target: Model | None) -> tuple[Model | None, bool]:
    """Says which segmenter joins a translation, and whether its source had whole words.

    Unknown subwords of the source are copied, and need joining as the target's do.
    """
    return target or source_subwords, bool(target and not source_subwords)


def joiner(segmenter: "Segmenter | None", whole_source: bool) -> Join | None:
    return partial(segmenter.join, whole_source=whole_source) if segmenter else None
