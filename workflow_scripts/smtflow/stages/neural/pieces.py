"""A pretrained model's own pieces, with the prompt or the language codes that its family needs."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from threading import Lock
from typing import Any

from babel.core import get_global

from smtflow.base.codes import base_language, subtags
from smtflow.base.config.neural import NetworkText
from smtflow.base.errors import InputError, ModelError
from smtflow.files.reading.languages import name_in_english
from smtflow.stages.neural.hub import LANGUAGE_MODELS, reason_of

MOST_PIECES = 250
"""No family takes more than 512, and a translation may be twice as long as its source."""

_CODES = {
    "marian": re.compile(r">>(\w+)<<"),
    "m2m_100": re.compile(r"__(\w+)__|([a-z]{3}_[A-Z][a-z]{3})"),
}


def transformers() -> Any:
    """Imports the library, without its progress bars and its advice."""
    os.environ.setdefault("TRANSFORMERS_NO_ADVISORY_WARNINGS", "1")
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    return transformers


@contextmanager
def opening(folder: Path) -> Iterator[None]:
    """The libraries raise errors of many kinds for a file that is damaged or missing."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        reason = reason_of(error)
        raise ModelError(f"cannot be opened: {reason}", "Get the model again.", folder) from None


class Pieces:
    def __init__(self, folder: Path, text: NetworkText) -> None:
        with opening(folder):
            self.tokenizer = own = transformers().AutoTokenizer.from_pretrained(
                folder, local_files_only=True, trust_remote_code=False
            )
        # OPUS-MT splits each language in its own way, and switches between them in place.
        self._lock = Lock()
        self._target_side = "text_target" if text.family == "marian" else "text"
        self._unknown = own.unk_token if text.family not in LANGUAGE_MODELS else None
        self._special = set(own.all_special_tokens) - {self._unknown}
        self.prompt, self._source_start, self.target_start = text.prompt or "", [], []
        pattern, (source, target) = _CODES.get(text.family), text.languages
        names = [*own.get_vocab(), *getattr(own, "lang_token_to_id", ())] if pattern else []
        found = filter(None, map(pattern.fullmatch, names)) if pattern else ()
        codes = {match[match.lastindex or 0]: match[0] for match in found}
        if text.family in LANGUAGE_MODELS:
            self.target_start = [own.bos_token or own.eos_token]
        elif text.family == "m2m_100":
            self._source_start = [_code(codes, source, text.source_code, "source_code")]
            self.target_start = [_code(codes, target, text.target_code, "target_code")]
        elif codes:  # An OPUS-MT model with several target languages.
            self._source_start = [_code(codes, target, text.target_code, "target_code")]
        elif text.family != "marian" and text.prompt is None:
            first, second = (name_in_english(base_language(each)) for each in text.languages)
            self.prompt = f"translate {first} to {second}: "

    def source(self, text: str) -> list[str]:
        pieces = self._split(text=self.prompt + text)
        return [*self._source_start, *pieces, self.tokenizer.eos_token]

    def target(self, text: str) -> list[str]:
        """It lacks the piece that ends a sentence."""
        return [*self.target_start, *self._split(**{self._target_side: text})]

    def knows(self, pieces: Sequence[str]) -> bool:
        return self._unknown not in pieces

    def can_read(self, word: str) -> bool:
        return (word.isascii() and word.isalnum()) or self.knows(self._split(text=word))

    def text(self, pieces: Sequence[str]) -> str:
        own = [each for each in pieces[len(self.target_start) :] if each not in self._special]
        with self._lock:
            return " ".join(self.tokenizer.convert_tokens_to_string(own).split())

    def _split(self, **text: str) -> list[str]:
        with self._lock:
            numbers = self.tokenizer(**text, add_special_tokens=False)["input_ids"]
            pieces = self.tokenizer.convert_ids_to_tokens(numbers)
        return [each for each in pieces if each not in self._special]


def _code(codes: dict[str, str], language: str, given: str | None, key: str) -> str:
    """Finds the model's piece for a language, in the script that is named or else usual."""
    if given in codes:
        return codes[given]
    base = base_language(language)
    fitting = [] if given else sorted(code for code in codes if base_language(code) == base)
    likely = subtags(get_global("likely_subtags").get(base, base))
    for script in (each for each in (*subtags(language), *likely) if len(each) == 4):
        fitting = [code for code in fitting if script in subtags(code)] or fitting
    if not fitting:
        remedy = f"Set `{key}` to one of its codes, such as {', '.join(sorted(codes)[:3])}."
        raise InputError(f"the model has no code for the language {given or language}", remedy)
    return codes[fitting[0]]
