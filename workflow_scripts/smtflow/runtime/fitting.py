"""Fitting a model's learning to its dev set."""

from bisect import bisect
from itertools import accumulate
from typing import Any

from smtflow.base.config.learning import LearntWeights
from smtflow.base.config.tuning import TuningSettings
from smtflow.base.errors import InputError
from smtflow.language.protect.lines import pieces_of
from smtflow.language.protect.messages import as_models_see_it
from smtflow.runtime.memory import confidence
from smtflow.runtime.pack.dev_set import DevSet
from smtflow.runtime.post_editing import tune_hints
from smtflow.runtime.remembering import open_memory
from smtflow.runtime.search import Search
from smtflow.runtime.translator import Translator

MOST_SENTENCES = 1500
# Each member's hints are tuned apart, so the members share this many words of the dev set.
_MOST_WORDS = 40_000


def fit_learning(
    translator: Translator, settings: TuningSettings, seed: int, threads: int
) -> tuple[LearntWeights, dict[str, Any]]:
    """The model's own memory does without the dev set's sentences meanwhile."""
    text = translator.text
    if (whole := DevSet.stored_in(text.folder)) is None:
        raise InputError("holds no dev set", "Give a model that is not packed.", text.folder.folder)
    dev = DevSet(whole.source[:MOST_SENTENCES], [e[:MOST_SENTENCES] for e in whole.references])
    rows = [row for row in text.tuning_rows(dev.source, dev.references) if all(row[:2])]
    left_out = frozenset(text.source.lowercased(map(as_models_see_it, whole.source)))
    memory = open_memory(text, translator.ensemble, None, left_out)
    hints, counts = dict[str, dict[str, float]](), dict[str, Any]()
    members = [each for each in translator.ensemble.needed.values() if each.takes_hints and rows]
    lengths = list(accumulate(len(row[0].split()) for row in rows))
    for member in members:
        own = rows[: 1 + bisect(lengths, _MOST_WORDS / len(members))]
        found = tune_hints(member, memory, own, settings, seed, threads)
        hints[member.name], counts[member.name] = found
    memory.weights = LearntWeights(hints=hints)
    fitted = _fit_confidence(translator, Search(translator.ensemble, memory), dev, threads)
    return LearntWeights(hints=hints, confidence=fitted), {"rounds": counts}


def _fit_confidence(
    translator: Translator, search: Search, dev: DevSet, threads: int
) -> dict[str, float]:
    from sacrebleu.metrics import CHRF

    lines, finisher, metric = (
        translator.text.prepare(dev.source),
        translator.text.finisher(),
        CHRF(),
    )
    outcomes = search.run(lines, confidence.LIST_SIZE, threads)
    rows, scores = [], []
    for line, *references in zip(lines, *dev.references, strict=True):
        if own := [next(outcomes) for _ in pieces_of(line)]:
            (text,) = finisher.assemble([line], [each.candidates[0].text for each in own])
            rows.append(confidence.merged([search.signs(e, e.candidates[0]) for e in own]))
            scores.append(metric.sentence_score(text, references).score / 100)
    return confidence.fit(rows, scores) if rows else {}
