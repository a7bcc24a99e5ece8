"""Applying a trained recaser."""

from collections.abc import Sequence
from pathlib import Path

from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import interpreting, read_model, require
from smtflow.base.io.files import read_json, split_tokens
from smtflow.language.tokens.casing import Casing
from smtflow.stages.decode.phrase import PhraseDecoder
from smtflow.stages.recase.bilingual import CapitalModel
from smtflow.stages.recase.capitals import initial_positions
from smtflow.stages.recase.rare_words import CAPITAL, has_case, source_stand_in
from smtflow.stages.recase.suffixes import SuffixModel

TABLE_FILE = "phrases.bin"
LM_FILE = "lm.bin"
SUFFIX_FILE = "suffixes.bin"
WORDS_FILE = "words.bin"
"""Its metadata lists the lowercased words that the table holds."""
CASING_FILE = "casing.json"
"""The fields of a `Casing`. Without it, the default one."""
CAPITALS_FILE = "capitals.bin"
"""Only a bilingual recaser has it."""
WORDS_KIND = "recaser-words"
WORDS_VERSION = 1

# Stored models do not record this search, so a change to it would change their translations.
_SEARCH = PhraseSearchSettings(
    algorithm="cube_pruning", pop_limit=16, distortion_limit=0, option_limit=4
)
# The noisy channel, and some weight on a word's usual form, since context misleads across domains.
_WEIGHTS = {"phrase_inverse": 1.0, "lm0": 1.0, "phrase_direct": 0.5}


def open_decoder(folder: Path) -> tuple[PhraseDecoder, dict[str, float]]:
    """A recaser's decoder, and its weights."""
    decoder = PhraseDecoder(folder / TABLE_FILE, [folder / LM_FILE], _SEARCH)
    return decoder, dict.fromkeys(decoder.feature_names, 0.0) | _WEIGHTS


class Recaser:
    def __init__(self, folder: Path) -> None:
        if not (folder / TABLE_FILE).is_file():
            raise InputError("is not a recaser", "Train one with `smtflow train-recaser`.", folder)
        self._decoder, self._weights = open_decoder(folder)
        self._suffixes = SuffixModel.load(folder / SUFFIX_FILE)
        self._table = folder / TABLE_FILE
        words = read_model(folder / WORDS_FILE, WORDS_KIND, WORDS_VERSION).metadata
        with interpreting(folder / WORDS_FILE):
            self._known = frozenset(words)
        with interpreting(path := folder / CASING_FILE):
            self.casing = Casing(**read_json(path)) if path.exists() else Casing()
        self._capitals = None
        if (path := folder / CAPITALS_FILE).exists():
            self._capitals = CapitalModel.load(path, self._suffixes)

    def knows(self, word: str) -> bool:
        """Whether training saw the word, in any case. If not, its case is only a guess."""
        word = self.casing.lower(word)
        return word in self._known or word in self._suffixes

    def recase(
        self,
        lines: Sequence[str],
        threads: int = 1,
        starts: Sequence[bool] | None = None,
        sources: Sequence[str] | None = None,
    ) -> list[str]:
        """Tokenised lines with their case restored. Nothing else changes, not even spacing.

        `starts` tells of each line whether its sentences start with a capital; by default all do.
        A bilingual recaser also reads `sources`, the cased tokens that the lines translate.
        """
        sentences = [split_tokens(self.casing.lower(line)) for line in lines]
        guesses = {
            word: self._suffixes.capital_probability(word)
            for word in {word for words in sentences for word in words} - self._known
            if has_case(word)
        }
        stand_ins = {word: source_stand_in(word, guess) for word, guess in guesses.items()}
        inputs = [" ".join(stand_ins.get(word, word) for word in words) for words in sentences]
        lists = self._decoder.decode(inputs, self._weights, threads=threads)
        recased = []
        rows = zip(lines, sentences, lists, starts or [True] * len(lines), strict=True)
        for row, (line, words, found, capitals) in enumerate(rows):
            choices = split_tokens(found.texts[0])
            with interpreting(self._table):
                require(len(choices) == len(words))
            cased = [
                _spell(word, choice, stand_ins[word], guesses[word], self.casing)
                if word in guesses
                else choice
                for word, choice in zip(words, choices, strict=True)
            ]
            if self._capitals and sources:
                cased = self._capitals.revised(cased, split_tokens(sources[row]), self.casing)
            for position in initial_positions(words) if capitals else ():
                if cased[position] == words[position]:  # A name like iPhone stays as it is.
                    cased[position] = self.casing.capitalise(words[position])
            recased.append(_replace_tokens(line, cased))
        return recased


def _spell(
    word: str, choice: str, stand_in: str, capital_probability: float, casing: Casing
) -> str:
    """A stand-in that training never saw passes through, and then spelling alone decides."""
    capital = capital_probability > 0.5 if choice == stand_in else choice.startswith(CAPITAL)
    return "-".join(map(casing.capitalise, word.split("-"))) if capital else word


def _replace_tokens(line: str, tokens: list[str]) -> str:
    replacements = iter(tokens)
    return " ".join(token and next(replacements) for token in line.split(" "))
