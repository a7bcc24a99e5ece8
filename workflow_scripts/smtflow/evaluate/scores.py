"""All metrics of one detokenised translation."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sacrebleu import BLEU, CHRF

from smtflow.errors import InputError
from smtflow.evaluate.bleu import bleu_statistics
from smtflow.evaluate.nist import nist
from smtflow.evaluate.ribes import ribes
from smtflow.evaluate.ter import ter
from smtflow.text.decoding import read_user_lines


def score_files(translation: Path, reference_files: Sequence[Path]) -> dict[str, Any]:
    hypotheses = list(read_user_lines(translation))
    streams = [list(read_user_lines(path)) for path in reference_files]
    for path, stream in zip(reference_files, streams, strict=True):
        if len(stream) != len(hypotheses):
            problem = f"has {len(hypotheses)} lines, but {path} has {len(stream)}"
            raise InputError(problem, "Give files that match line for line.", translation)
        if not any(stream):
            raise InputError("holds no text", "Give the reference translations.", path)
    return score(hypotheses, streams)


def score(hypotheses: Sequence[str], streams: Sequence[Sequence[str]]) -> dict[str, Any]:
    """Each stream is one whole reference translation. `statistics` serve the bootstrap."""
    cased, uncased = BLEU(force=True), BLEU(force=True, lowercase=True)
    references = list(zip(*streams, strict=True))
    tokens = [cased.tokenizer(text) for text in hypotheses]
    reference_tokens = [[cased.tokenizer(text) for text in texts] for texts in references]
    words = [text.lower().split() for text in tokens]
    reference_words = [[text.lower().split() for text in texts] for texts in reference_tokens]
    return {
        "bleu": cased.corpus_score(hypotheses, streams).score,
        "bleu_uncased": uncased.corpus_score(hypotheses, streams).score,
        "chrf": CHRF().corpus_score(hypotheses, streams).score,
        "ter": ter(hypotheses, references),
        "ribes": ribes(words, reference_words),
        "nist": nist(words, reference_words),
        "signature": str(cased.get_signature()),
        "statistics": [
            " ".join(map(str, bleu_statistics([text], texts)[0]))
            for text, texts in zip(tokens, reference_tokens, strict=True)
        ],
    }
