"""How far to trust a translation: a linear estimate of its chrF, as in Specia et al. (2009)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import settled_words, without_constraints
from smtflow.runtime.memory.recall import Recall
from smtflow.stages.evaluate.chrf import chrf, chrf_statistics
from smtflow.stages.memory.lexicon import ANY, Lexicon
from smtflow.systems.components.interface import Candidate

LIST_SIZE = 10
"""So many of the decoder's best translations vote on each word."""
DEFAULT_WEIGHTS = {
    "constant": -0.16, "shortness": 0.15, "letters": -0.03, "unknown": -0.22, "protected": 0.14,
    "support": 0.24, "inverse_support": 0.08, "coverage": -0.08, "weakest": 0.03, "frequency": 0.03,
    "flat_agreement": 0.61, "sharp_agreement": 0.07,
}  # fmt: skip
"""For a model whose own were not fitted. They were chosen on talks and software messages."""
_HIGHEST = 0.95
_OF_EXACT_MATCH = 0.5  # It removes this share of the doubt.
_LEAST_VOTES, _LEAST_SUPPORT = 0.4, 0.03
_RIDGE = 500


@dataclass(frozen=True)
class Signs:
    """What speaks for or against one sentence's translation."""

    values: dict[str, float]
    length: int
    unknown: list[str]
    """These are lowercased tokens of the source, and the doubtful ones of the translation."""
    doubtful: list[str]


def signs_of(
    line: str,
    chosen: Candidate,
    rivals: Sequence[Candidate],
    lexicon: Lexicon,
    recall: Recall | None,
) -> Signs:
    sources, targets = split_tokens(without_constraints(line)), split_tokens(chosen.text)
    count, rivals = lexicon.native.count, rivals[:LIST_SIZE]
    counts = {word: count(word, ANY) for word in sources if word[0].isalpha()}
    words = [word for word in dict.fromkeys(targets) if word[0].isalpha()]
    learnt_sources, learnt_targets = recall.learnt_words() if recall else (set(), set())
    settled_sources, settled_targets = settled_words(line)
    learnt_sources |= settled_sources
    learnt_targets |= settled_targets
    unknown = [
        word
        for word, seen in counts.items()
        if not seen and word not in learnt_sources and (lexicon.is_complete or word in words)
    ]
    # The tables have p(target word | source word) and the inverse, which are low for rare words.
    links = np.array([[count(f, e) for e in words] for f in counts]).reshape(
        len(counts), len(words)
    )
    direct = links / np.add([*counts.values()], 1)[:, None]
    inverse = links / np.add([count(ANY, word) for word in words], 1)
    support, coverage = direct.max(axis=0, initial=0), direct.max(axis=1, initial=0)
    others = [set(split_tokens(each.text)) for each in rivals]
    votes = [fmean(word in other for other in others) for word in words]
    doubtful = [
        word
        for word, share, backing in zip(words, votes, support, strict=True)
        if word in unknown
        or share < _LEAST_VOTES
        or (lexicon.is_complete and backing < _LEAST_SUPPORT and word not in learnt_targets)
    ]
    nearest, length = recall.nearest() if recall else None, len(sources) + 1
    letters = [len(word) for word in words]

    def by_letters(values: Any) -> float:
        return float(np.dot(values, letters) + 1) / (sum(letters) + 1)

    values = {
        "constant": 1,
        "shortness": 1 / length,
        "letters": math.log(len(chosen.text) + 1),
        "unknown": len(unknown) / length,
        "copied": by_letters([word in counts for word in words]),
        "protected": sum(len(word) > 1 and not word[0].isalpha() for word in sources) / length,
        "support": by_letters(support),
        "inverse_support": by_letters(inverse.max(axis=0, initial=0)),
        "coverage": fmean([*coverage] or [1]),
        "weakest": float(coverage.min(initial=1)),
        "frequency": fmean([math.log1p(min(seen, 200)) for seen in counts.values()] or [5]),
        "nearness": nearest[2] ** 3 if nearest else 0,
        "fluency": max(-15, chosen.last_feature / (len(targets) + 1)),
        **_agreement(chosen, rivals),
    }
    return Signs(values, length, unknown, doubtful)


def _agreement(chosen: Candidate, rivals: Sequence[Candidate]) -> dict[str, float]:
    """The expected chrF against the rivals, as MBR has it, by a flat and by a sharp posterior."""
    scores = np.array([each.score for each in rivals])
    statistics = chrf_statistics([each.text for each in rivals], [chosen.text])
    likeness = [chrf(row) / 100 for row in statistics]
    return {
        name: float(np.average(likeness, weights=np.exp(sharpness * (scores - scores.max()))))
        for name, sharpness in (("flat_agreement", 3), ("sharp_agreement", 10))
    }


def merged(signs: Sequence[Signs]) -> dict[str, float]:
    """A line's values are the means of its sentences', by their lengths."""
    lengths = [each.length for each in signs]
    return {name: fmean([e.values[name] for e in signs], lengths) for name in signs[0].values}


def estimate(signs: Sequence[Signs], weights: Mapping[str, float]) -> float:
    """A line without any sentence is only copied."""
    if not signs:
        return 1
    total = sum(weights.get(name, 0) * value for name, value in merged(signs).items())
    # The bend near the ends keeps the order of the estimates, which clipping would lose.
    return round(_HIGHEST / (1 + math.exp(-max(-9, min(9, 4.6 * (total - _HIGHEST / 2))))), 3)


def of_exact_match(estimated: float, share: float) -> float:
    """`share` is that of the match's translation among all that the memory has for its source."""
    return round(estimated + (1 - estimated) * _OF_EXACT_MATCH * share, 3)


def fit(rows: Sequence[Mapping[str, float]], scores: Sequence[float]) -> dict[str, float]:
    """Ridge regression, which stays near the default weights where the rows say little."""
    names = list(rows[0])
    values = np.array([[row[name] for name in names] for row in rows], float)
    prior = np.array([DEFAULT_WEIGHTS.get(name, 0) for name in names])
    penalties = np.diag(_RIDGE * values.var(axis=0) + 1e-3)
    change = np.linalg.solve(values.T @ values + penalties, values.T @ (scores - values @ prior))
    return dict(zip(names, np.round(prior + change, 4).tolist(), strict=True))
