"""A binary model of KenLM, through its own package."""

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from smtflow.base.errors import InputError
from smtflow.stages.lm.model import LanguageModel

_MAGIC = b"mmap lm http://kheafield.com/code"


class KenLm:
    def __init__(self, path: Path) -> None:
        try:
            import kenlm
        except ImportError:
            remedy = "Install it: pip install 'smtflow[kenlm]'. Or give the ARPA file."
            raise InputError("needs the package kenlm", remedy, path) from None
        config = kenlm.Config()
        config.show_progress, config.load_method = False, kenlm.LoadMethod.LAZY
        try:
            self._model = kenlm.Model(os.fsencode(path), config)
        except (OSError, TypeError, UnicodeError) as error:
            remedy = "Make it again with KenLM's build_binary, or give the ARPA file."
            raise InputError(f"is refused by kenlm: {error}", remedy, path) from None

    def sentence_scores(self, sentences: Iterable[str]) -> NDArray[np.float64]:
        """Each sentence's log10 probability, with its boundaries."""
        return np.fromiter(map(self._model.score, sentences), np.float64)


def open_ngrams(path: Path) -> KenLm | LanguageModel:
    """A KenLM binary, an ARPA file, or a model of ours."""
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(_MAGIC)) == _MAGIC:
                return KenLm(path)
    return LanguageModel(path)
