"""All metrics of one detokenised translation."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sacrebleu import BLEU, CHRF
from sacrebleu.tokenizers.tokenizer_ter import TercomTokenizer

from smtflow.base.codes import base_language
from smtflow.base.errors import InputError
from smtflow.base.io.decoding import read_user_lines
from smtflow.stages.evaluate.bleu import bleu, bleu_statistics
from smtflow.stages.evaluate.mecab import lacks_mecab
from smtflow.stages.evaluate.nist import nist_score, nist_statistics
from smtflow.stages.evaluate.ribes import sentence_scores
from smtflow.stages.evaluate.ter import edit_rate, ter_statistics

# How each metric follows from the sum of its sentences' statistics.
FROM_STATISTICS: dict[str, Callable[[NDArray[Any]], NDArray[np.float64]]] = {
    "bleu": bleu,
    "bleu_uncased": bleu,
    "ter": edit_rate,
    "ter_cased": edit_rate,
    "ter_normalised": edit_rate,
    "ter_normalised_cased": edit_rate,
    "ribes": lambda sums: sums[..., 0] / sums[..., 1],
    "nist": nist_score,
}


def bleu_metric(language: str | None, lowercase: bool = False) -> BLEU:
    """It uses the tokeniser that sacrebleu has for the language, if that is installed."""
    language = base_language(language or "en")
    tokeniser = "char" if lacks_mecab(language) else None
    return BLEU(force=True, lowercase=lowercase, trg_lang=language, tokenize=tokeniser)


def score_files(
    translation: Path,
    reference_files: Sequence[Path],
    detailed: bool = False,
    language: str | None = None,
) -> dict[str, Any]:
    hypotheses = list(read_user_lines(translation))
    streams = [list(read_user_lines(path)) for path in reference_files]
    for path, stream in zip(reference_files, streams, strict=True):
        if len(stream) != len(hypotheses):
            problem = f"has {len(hypotheses)} lines, but {path} has {len(stream)}"
            raise InputError(problem, "Give files that match line for line.", translation)
        if not any(stream):
            raise InputError("holds no text", "Give the reference translations.", path)
    return score(hypotheses, streams, detailed, language)


def score(
    hypotheses: Sequence[str],
    streams: Sequence[Sequence[str]],
    detailed: bool = False,
    language: str | None = None,
) -> dict[str, Any]:
    """Each stream is one whole reference translation. `statistics` serve BLEU's bootstrap.

    `detailed` adds cased TER, TER as the campaigns normalised it, all `signatures`, and
    the other metrics' `sentence_statistics`.
    """
    cased, uncased = bleu_metric(language), bleu_metric(language, lowercase=True)
    metrics = {"bleu": cased, "bleu_uncased": uncased, "chrf": CHRF()}
    scores: dict[str, Any] = {
        name: metric.corpus_score(hypotheses, streams).score for name, metric in metrics.items()
    }
    references = list(zip(*streams, strict=True))
    statistics = _sentence_statistics(hypotheses, references, cased.tokenizer)
    if detailed:
        statistics["ter_cased"] = ter_statistics(hypotheses, references, cased=True)
        split = TercomTokenizer(normalized=True, case_sensitive=True)
        tokens = list(map(split, hypotheses)), [list(map(split, texts)) for texts in references]
        statistics["ter_normalised"] = ter_statistics(*tokens)
        statistics["ter_normalised_cased"] = ter_statistics(*tokens, cased=True)
    for name, rows in statistics.items():
        scores.setdefault(name, float(FROM_STATISTICS[name](rows.sum(axis=0))))
    lines = {
        name: [" ".join(f"{value:.8g}" for value in row) for row in rows.tolist()]
        for name, rows in statistics.items()
    }
    scores |= {"signature": str(cased.get_signature()), "statistics": lines.pop("bleu")}
    if detailed:
        signatures = {name: str(metric.get_signature()) for name, metric in metrics.items()}
        scores |= {"signatures": signatures, "sentence_statistics": lines}
    return scores


def _sentence_statistics(
    hypotheses: Sequence[str], references: Sequence[Sequence[str]], tokenise: Callable[[str], str]
) -> dict[str, NDArray[Any]]:
    # A line's hypothesis, and then its references.
    lines = [(first, *others) for first, others in zip(hypotheses, references, strict=True)]
    cased = [[tokenise(text) for text in line] for line in lines]
    uncased = [[tokenise(text.lower()) for text in line] for line in lines]
    words = [line[0].lower().split() for line in cased]
    reference_words = [[text.lower().split() for text in line[1:]] for line in cased]
    return {
        "bleu": np.array([bleu_statistics(line[:1], line[1:])[0] for line in cased]),
        "bleu_uncased": np.array([bleu_statistics(line[:1], line[1:])[0] for line in uncased]),
        "ter": ter_statistics(hypotheses, references),
        "ribes": np.array([(value, 1) for value in sentence_scores(words, reference_words)]),
        "nist": nist_statistics(words, reference_words),
    }
