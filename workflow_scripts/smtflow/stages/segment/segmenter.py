"""A trained segmentation of one language, and its model file.

The file is a `segmenter` container of version 1. Its metadata are the settings. Its arrays are
`words` (the training text's words in UTF-8, joined by LF), `counts` (theirs, as uint64), `units`
(the distinct tokens of the training text after splitting, stored like `words`) and `model`
(subword-nmt's merges, or sentencepiece's serialised model, or nothing for compounds).

Version 2 is for one that replaces unknown words. It adds `back_off` to the metadata, and the arrays
of a `Respeller` if it has one.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from smtflow.base.config.segment import SegmenterSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.forests import format_forest, is_forest_line, parse_forest
from smtflow.base.formats.model_file import checked, interpreting, read_model, write_model
from smtflow.base.formats.trees import format_tree, parse_tree
from smtflow.base.io.files import read_lines, split_tokens
from smtflow.base.running.memory import Memory
from smtflow.language.constraints import split_zones
from smtflow.language.tokens.caching import cached_by_word
from smtflow.language.tokens.tokenise import is_unbreakable
from smtflow.stages.segment import subwords
from smtflow.stages.segment.back_off import BackOff
from smtflow.stages.segment.compounds import CompoundSplitter
from smtflow.stages.segment.parses import split_forest, split_tree

_KIND = "segmenter"
_VERSION = 2
_OWN_ARRAYS = ("words", "counts", "units", "model")
_CACHED_WORDS = 1 << 20
_BYTES_PER_WORD_TYPE = {"compounds": 600, "bpe": 2200, "unigram": 9000, "characters": 600}


class Segmenter:
    def __init__(
        self,
        settings: SegmenterSettings,
        counts: Mapping[str, int],
        model: bytes = b"",
        units: frozenset[str] | None = None,
        back_off: bool = False,
        respelling: Mapping[str, NDArray[Any]] | None = None,
    ) -> None:
        self._back_off, self._respelling = back_off, dict(respelling or {})
        self.settings = settings
        self.counts = counts
        self._model = model
        self._units = units
        self._path = Path("the segmenter")
        self.split_word = cached_by_word(_CACHED_WORDS)(self._split_word)

    @classmethod
    def train(
        cls, texts: Iterable[Path], settings: SegmenterSettings, memory: Memory | None = None
    ) -> Self:
        counts: Counter[str] = Counter()
        for path in texts:
            for line in read_lines(path):
                counts.update(split_tokens(line))
        if not counts:
            raise InputError("the segmenter's training text has no words", "Give a token file.")
        if memory:
            memory.require(_BYTES_PER_WORD_TYPE[settings.method] * len(counts))
        model = b""
        if settings.method == "bpe":
            model = subwords.learn_bpe(counts, settings.vocabulary_size)
        elif settings.method == "unigram":
            model = subwords.learn_unigram(counts, settings.vocabulary_size)
        return cls(settings, counts, model)

    @classmethod
    def load(cls, path: Path) -> Self:
        stored = read_model(path, _KIND, _VERSION)
        with interpreting(path):
            words, units = (
                stored.arrays[name].tobytes().decode().split("\n") for name in ("words", "units")
            )
            settings = {"whole_symbols": False} | stored.metadata
            back_off = bool(settings.pop("back_off", False))
            segmenter = cls(
                SegmenterSettings.model_validate(settings),
                dict(zip(words, checked(stored.arrays["counts"], "<u8").tolist(), strict=True)),
                stored.arrays["model"].tobytes(),
                frozenset(units),
                back_off,
                {name: array for name, array in stored.arrays.items() if name not in _OWN_ARRAYS},
            )
        segmenter._path = path
        return segmenter

    def save(self, path: Path) -> None:
        words = sorted(self.counts)
        arrays = {
            "words": np.frombuffer("\n".join(words).encode(), np.uint8),
            "counts": np.array([self.counts[word] for word in words], "<u8"),
            "units": np.frombuffer("\n".join(sorted(self.units)).encode(), np.uint8),
            "model": np.frombuffer(self._model, np.uint8),
        }
        metadata, version = self.settings.model_dump(mode="json"), 1
        if self._back_off or self._respelling:
            metadata["back_off"], version = self._back_off, _VERSION
        write_model(path, _KIND, version, metadata, arrays | self._respelling)

    @property
    def units(self) -> frozenset[str]:
        """The vocabulary of the training text after splitting."""
        if self._units is None:
            self._units = frozenset(unit for word in self.counts for unit in self.split_word(word))
        return self._units

    def split(self, line: str) -> str:
        return self._split_line(line)[1]

    def split_parse(self, line: str) -> str:
        """Split the words of a tree line or a forest line."""
        return self._split_parse_line(line)[1]

    def join(self, line: str, whole_source: bool = False) -> str:
        """Undo `split` in a translation.

        Decoders copy unknown source tokens. With `whole_source` those are words and not pieces.
        """
        if not self.settings.can_join:
            raise InputError(
                "split compounds cannot be joined again",
                "Split compounds on the source side only; use bpe or unigram for the target.",
            )
        return subwords.join_pieces(line, self.units if whole_source else None)

    def split_file(self, path: Path, parses: bool, seen: Counter[str]) -> Iterator[str]:
        """The file's lines after splitting; its words are counted into `seen`."""
        for number, line in enumerate(read_lines(path), 1):
            words, result = (
                self._split_parse_line(line, path, number) if parses else self._split_line(line)
            )
            seen.update(words)
            yield result

    def statistics(self, seen: Mapping[str, int]) -> dict[str, int]:
        """Running counts for a text's words; unknown means absent from the training text."""
        totals: Counter[str] = Counter()
        for word, count in seen.items():
            units = self.split_word(word)
            unknown_units = sum(unit not in self.units for unit in units)
            totals["words"] += count
            totals["unknown_words"] += count * (word not in self.counts)
            totals["split_words"] += count * (len(units) > 1)
            totals["tokens"] += count * len(units)
            totals["unknown_tokens"] += count * unknown_units
        names = ("words", "unknown_words", "split_words", "tokens", "unknown_tokens")
        return {name: totals[name] for name in names}

    @cached_property
    def _splitter(self) -> subwords.WordSplitter:
        if self.settings.method == "compounds":
            split = CompoundSplitter(self.counts, self.settings)
            return BackOff(self.counts, split) if self._back_off else split
        if self.settings.method == "characters":
            return partial(subwords.rare_to_characters, self.counts, self.settings.max_word_count)
        load = subwords.load_bpe if self.settings.method == "bpe" else subwords.load_unigram
        return load(self._model)

    @cached_property
    def _respeller(self) -> Callable[[str], str]:
        from smtflow.stages.segment.respelling import Respeller

        return Respeller(self._respelling)

    def _split_word(self, word: str) -> tuple[str, ...]:
        word, zones = split_zones(word)
        if zones:
            return tuple(piece + zones for piece in self.split_word(word))
        # The libraries read their part of the model only now, so that joining imports neither.
        with interpreting(self._path):
            is_symbol = self.settings.whole_symbols and not any(map(str.isalpha, word))
            parts = [word] if is_symbol or is_unbreakable(word) else self._splitter(word)
            if self._respelling:
                parts = [part if part in self.counts else self._respeller(part) for part in parts]
        return tuple(subwords.mark_pieces(word, parts) if self.settings.can_join else parts)

    def _split_line(self, line: str) -> tuple[list[str], str]:
        words = split_tokens(line)
        return words, " ".join([unit for word in words for unit in self.split_word(word)])

    def _split_parse_line(
        self, line: str, path: Path | None = None, number: int | None = None
    ) -> tuple[list[str], str]:
        if not is_forest_line(line):
            if (tree := parse_tree(line, path, number)) is None:
                return [], ""
            words = tree.words()
            return words, format_tree(split_tree(tree, [self.split_word(word) for word in words]))
        words, text = self._split_line(line.partition("\t")[0])
        if text == " ".join(words):  # Most forests need no change, and reading one is slow.
            return words, line
        forest = parse_forest(line, path, number)
        assert forest is not None
        return words, format_forest(split_forest(forest, [self.split_word(word) for word in words]))
