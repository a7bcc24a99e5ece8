"""A converted network, which CTranslate2 runs on plain text."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from smtflow.base.config.neural import NetworkText
from smtflow.base.config.text import TokeniserSettings
from smtflow.base.errors import blaming_the_model
from smtflow.base.io.files import read_json
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.stages.neural.extra import TO_TRANSLATE, require_extra
from smtflow.stages.neural.hub import LANGUAGE_MODELS
from smtflow.stages.neural.pieces import MOST_PIECES, Pieces, opening

DESCRIPTION, TOKENIZER = "smtflow.json", "tokenizer"
_PIECES_IN_A_BATCH = 640
_MOST_WORKERS = 32


class Hypothesis(NamedTuple):
    text: str
    log_probability: float
    pieces: int


def tokenisers_of(text: NetworkText) -> list[Tokeniser]:
    settings = (TokeniserSettings(method=method) for method in text.tokenisers)
    return list(map(Tokeniser, text.languages, settings))


class Network:
    def __init__(self, folder: Path) -> None:
        require_extra(folder, TO_TRANSLATE)
        import ctranslate2

        with blaming_the_model():
            text = NetworkText.check(read_json(folder / DESCRIPTION), str(folder / DESCRIPTION))
        self.translates = text.family not in LANGUAGE_MODELS
        self.pieces = Pieces(folder / TOKENIZER, text)
        self.source, self.target = tokenisers_of(text)
        # The workers share the weights, and each call keeps as many busy as it has threads.
        workers = min(os.cpu_count() or 1, _MOST_WORKERS)
        kind = ctranslate2.Translator if self.translates else ctranslate2.Generator
        with opening(folder):
            self._model = kind(
                str(folder), compute_type="int8", inter_threads=workers, intra_threads=1
            )

    def translate(self, texts: Sequence[str], beam: int, threads: int) -> list[list[Hypothesis]]:
        start = self.pieces.target_start

        def search(batch: list[list[str]]) -> Iterator[list[Hypothesis]]:
            results = self._model.translate_batch(
                batch,
                target_prefix=[start] * len(batch) if start else None,
                beam_size=beam,
                num_hypotheses=beam,
                length_penalty=1,
                return_scores=True,
                disable_unk=True,
                max_decoding_length=min(2 * MOST_PIECES, 3 * max(map(len, batch)) + 8),
            )
            for result in results:
                # The score is a mean over the pieces, which are counted without the last.
                yield [
                    Hypothesis(self.pieces.text(own), mean * len(own), len(own) + 1)
                    for own, mean in zip(result.hypotheses, result.scores, strict=True)
                ]

        sources = [self.pieces.source(text)[: 2 * MOST_PIECES] for text in texts]
        return _in_batches(search, sources, list(map(len, sources)), threads)

    def score(self, sources: Sequence[str], targets: Sequence[str], threads: int) -> list[float]:
        """Gives each target's log probability. A language model ignores the sources."""
        end, most = self.pieces.tokenizer.eos_token, 2 * MOST_PIECES

        def score(batch: list[tuple[list[str], list[str]]]) -> Iterator[float]:
            first, second = map(list, zip(*batch, strict=True))
            sides = (first, second) if self.translates else ([[*each, end] for each in second],)
            return (sum(each.log_probs) for each in self._model.score_batch(*sides))

        known = {text: self.pieces.source(text)[:most] for text in set(sources)}
        pairs = [
            (known[source], self.pieces.target(target)[:most])
            for source, target in zip(sources, targets, strict=True)
        ]
        return _in_batches(score, pairs, [len(second) + 1 for _, second in pairs], threads)


def batches_by_length(lengths: Sequence[int], most_pieces: int) -> list[list[int]]:
    """Groups positions, so that no batch has more pieces than that when it is padded."""
    batches: list[list[int]] = []
    for at in sorted(range(len(lengths)), key=lengths.__getitem__):
        if not batches or (len(batches[-1]) + 1) * lengths[at] > most_pieces:
            batches.append([])
        batches[-1].append(at)
    return batches


def _in_batches(
    work: Callable[[list[Any]], Iterator[Any]], items: list[Any], lengths: list[int], threads: int
) -> list[Any]:
    results, batches = [None] * len(items), batches_by_length(lengths, _PIECES_IN_A_BATCH)

    def run(batch: list[int]) -> None:
        for at, result in zip(batch, work([items[at] for at in batch]), strict=True):
            results[at] = result

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(run, batches))
    return results
