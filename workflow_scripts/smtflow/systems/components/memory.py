"""The files with which a model learns: its aligner's counts, its memory, and their weights."""

from collections.abc import Sequence

from smtflow.base.config.text import Tokenisers
from smtflow.systems.components import segmenter
from smtflow.systems.components.decoders import LogLinearKind
from smtflow.systems.components.training import Training
from smtflow.systems.config.system import Given
from smtflow.systems.registry import find
from smtflow.systems.steps.step import File


def plan_lexicon(trainings: Sequence[Training]) -> File | None:
    """The first member that aligns its pairs anyway lends its links."""
    for training in trainings:
        given, kind = training.system.given, find("decoder", training.system.decoder)
        if isinstance(kind, LogLinearKind) and not (given.phrase_table or given.rule_table):
            return _lexicon(training)
    # A network gets its word links from the lexicon.
    return next((_lexicon(each) for each in trainings if each.system.reads_case), None)


def _lexicon(training: Training) -> File:
    return training.steps.add(
        "learn_lexicon",
        f"lexicon-{training.direction}.bin",
        *map(training.words, training.languages),
        training.alignment,
        source_segmenter=segmenter.plan(training, training.source),
        target_segmenter=segmenter.plan(training, training.target),
    )


def plan_memory(training: Training) -> File | None:
    """All systems of a direction share it. A corpus that came tokenised is left out."""
    corpora, config = training.corpora, training.corpora.config
    names = dict.fromkeys([*config.data.train, *config.data.also_learn])
    specs = [spec for spec in map(corpora.spec, names) if not spec.tokenised]
    if not specs:
        return None
    plain = {"segmentation": None, "alignment": config.alignment, "given": Given()}
    whole_words = Training(
        corpora, training.system.model_copy(update=plain), training.languages, None
    )
    methods = {side: corpora.conventions.tokeniser(side) for side in training.languages}
    return training.steps.add(
        "build_memory",
        f"memory-{training.direction}.sqlite",
        _lexicon(whole_words),
        *(corpora.file(file) for spec in specs for file in spec.all_files()),
        corpus=[spec.model_copy(update={"description": ""}) for spec in specs],
        languages=training.languages,
        tokenisers=Tokenisers(by_language=methods),
    )
