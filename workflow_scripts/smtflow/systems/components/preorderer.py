"""The pre-orderer puts the source into the target's word order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from smtflow.base.config.preorder import PreorderSettings
from smtflow.base.io.compression import SUFFIX
from smtflow.systems.components.source import Source
from smtflow.systems.config.system import System
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Text, config_error
from smtflow.systems.training.pairs import Pairs

if TYPE_CHECKING:
    from smtflow.stages.preorder.order import Permutation
    from smtflow.stages.preorder.reorder import Preorderer


def settings_of(system: System) -> PreorderSettings:
    """The other methods' settings return to their defaults, since they have no effect."""
    given, method = system.preordering, system.preorder
    kept = {"held_out", "validation", "max_pairs", str(method)}
    return PreorderSettings(**given.model_dump(include=kept), method=method or given.method)


def plan(pairs: Pairs, source: Source[File], alignment: File, phrases: Callable[[], File]) -> File:
    """`phrases` plans the phrase table of the pairs in their own order."""
    system, steps, tokens = pairs.system, pairs.steps, source.split()
    settings = settings_of(system)
    if settings.method == "rules" and sorted(pairs.languages) != ["de", "en"]:
        problem = f"there are no pre-ordering rules for {pairs.direction}"
        raise config_error(problem, "Use preorder_itg or preorder_tree.")
    classes = table = None
    if settings.method == "itg":
        classes = pairs.classes(pairs.source, tokens, system.classes.classes)
        if system.preordering.phrase_features:
            table = steps.add("export_phrases", f"{pairs.direction}.gz", phrases())
    return steps.add(
        "train_preorder",
        f"{settings.method}-{pairs.direction}.bin",
        tokens,
        alignment,
        trees=source.split("trees") if settings.needs_trees else None,
        classes=classes,
        phrases=table,
        own_phrases=table is not None,
        source_lang=pairs.source,
        target_lang=pairs.target,
        settings=settings,
        seed=pairs.seed,
    )


@dataclass(frozen=True)
class Planned:
    pairs: Pairs
    model: File
    text: Text | None
    """The dev or test set to reorder. The training pairs are reordered in shards."""

    @property
    def needs_trees(self) -> bool:
        return settings_of(self.pairs.system).needs_trees

    def reorder(self, tokens: File, trees: File | None) -> tuple[File, File]:
        steps, language, text = self.pairs.steps, self.pairs.source, self.text
        count = 1 if text else self.pairs.corpora.config.shards.preordering
        parses = steps.shards("trees", trees, count, [self.model]) if trees else [None] * count
        label = f"{text.label}.{language}" if text else f"train.{language}{SUFFIX}"
        parts = [
            steps.add("preorder", label, self.model, shard, trees=parses[index])
            for index, shard in enumerate(steps.shards("train", tokens, count, [self.model]))
        ]
        orders = [steps.second_output(part, "permutations") for part in parts]
        return steps.gather(label, parts), steps.concatenate(f"permutations{SUFFIX}", orders)


@dataclass(frozen=True)
class Loaded:
    model: "Preorderer"
    threads: int

    @property
    def needs_trees(self) -> bool:
        return self.model.needs_trees

    def reorder(
        self, tokens: Sequence[str], trees: Sequence[str] | None
    ) -> tuple[Sequence[str], list["Permutation"]]:
        from smtflow.stages.preorder.order import apply_permutation

        orders = self.model.permutations(tokens, trees, self.threads)
        return list(map(apply_permutation, tokens, orders)), orders


def load(path: Path | None) -> "Preorderer | None":
    if path is None:
        return None
    from smtflow.stages.preorder.reorder import Preorderer

    return Preorderer(path)
