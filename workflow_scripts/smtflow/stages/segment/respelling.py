"""A learnt change of spelling for unknown words, such as Kolumnist to columnist.

It is a phrase-based system over letters (Durrani et al. 2014), trained on the rare aligned words
that look alike. So it learns nothing between two scripts.
"""

from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.config.lm import LmSettings
from smtflow.base.config.phrase import PhraseSearchSettings, PhraseTableSettings
from smtflow.base.formats.model_file import embedded_files
from smtflow.base.io.files import read_lines, scratch_folder, split_tokens, write_lines
from smtflow.base.running.memory import Memory
from smtflow.stages.decode.phrase import PhraseDecoder
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.phrases.extract import extract_phrases

Arrays = dict[str, NDArray[Any]]

_LENGTHS = range(6, 41)
_RARE_COUNT = 30
_LEAST_LIKENESS = 0.65
_LEAST_PAIRS = 300
_CANDIDATES = 5
_TABLE = PhraseTableSettings(max_length=6, reordering="none")
# Stored models do not record this search, so a change to it would change their translations.
_SEARCH = PhraseSearchSettings(algorithm="cube_pruning", pop_limit=50, distortion_limit=0)
_WEIGHTS = {
    "phrase_direct": 1.0,
    "phrase_inverse": 0.3,
    "lexical_direct": 0.1,
    "lexical_inverse": 0.1,
    "lm0": 0.3,
    "word_penalty": -0.5,
    "phrase_penalty": -0.3,
}


class Respeller:
    def __init__(self, arrays: Arrays) -> None:
        """Call it within `interpreting`, which reports a model whose parts do not fit."""
        self._target_words = frozenset(arrays["target_words"].tobytes().decode().split("\n"))
        with embedded_files(arrays["letter_table"], arrays["letter_lm"]) as (table, model):
            self._decoder = PhraseDecoder(table, [model], _SEARCH)
        self._weights = self._decoder.default_weights | _WEIGHTS

    def __call__(self, word: str) -> str:
        """Prefers, among the best spellings, one that the target text has."""
        if word in self._target_words or not word.isalpha() or len(word) not in _LENGTHS:
            return word
        (found,) = self._decoder.decode([_letters(word)], self._weights, _CANDIDATES)
        spellings = [text.replace(" ", "").strip("^$") for text in found.texts]
        best = next((each for each in spellings if each in self._target_words), spellings[0])
        return best if best.isalpha() else word


def learn_respelling(
    source: Path, target: Path, alignment: Path, counts: Mapping[str, int], memory: Memory
) -> Arrays:
    """What a `Respeller` is made of; nothing, where too few words look alike."""
    assert memory.output
    linked = _native.align.linked_words(source, target, alignment, memory.workspace())
    rare = (
        (word, other)
        for word, other in linked
        if len(word) > 4 and counts.get(word, 0) < _RARE_COUNT and (word + other).isalpha()
    )
    rows = [row for pair in rare for row in _if_alike(*pair)]
    if len(rows) < _LEAST_PAIRS:
        return {}
    words = sorted({word for line in read_lines(target) for word in split_tokens(line)})
    with scratch_folder(memory.output) as scratch:
        *files, letters, table, model = (scratch / name for name in "fealtm")
        for path, lines in zip(files, zip(*rows, strict=True), strict=True):
            write_lines(path, lines)
        write_lines(letters, map(_letters, words))
        extract_phrases(files[0], files[1], files[2], table, _TABLE, 1, memory.limit_mb)
        train_language_model([letters], model, LmSettings(order=5), 1, memory.limit_mb)
        return {
            "letter_table": np.fromfile(table, np.uint8),
            "letter_lm": np.fromfile(model, np.uint8),
            "target_words": np.frombuffer("\n".join(words).encode(), np.uint8),
        }


def _letters(word: str) -> str:
    return " ".join(f"^{word}$")


def _if_alike(word: str, other: str) -> Iterator[tuple[str, str, str]]:
    """Both words' letters, and their links."""
    if max(len(word), len(other)) > _LENGTHS[-1] or not (word[1:3] in other or word[2:4] in other):
        return
    if SequenceMatcher(None, word, other).ratio() >= _LEAST_LIKENESS:
        links: list[tuple[int, int]] = []
        for edit, a, b, c, d in SequenceMatcher(None, f"^{word}$", f"^{other}$").get_opcodes():
            here, there = range(a, b), range(c, d)
            is_kept = edit == "equal"
            links += zip(here, there, strict=True) if is_kept else product(here, there)
        yield _letters(word), _letters(other), " ".join(f"{i}-{j}" for i, j in links)
