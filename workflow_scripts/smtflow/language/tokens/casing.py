"""Capitals and small letters, by language. Python's own rules cover Greek's final sigma."""

from dataclasses import dataclass
from functools import cache

from smtflow.base.codes import base_language

_TURKIC = frozenset(["tr", "az", "crh", "gag"])


@dataclass(frozen=True)
class Casing:
    keeps_dots: bool = False
    """İ goes with i, and I with ı."""

    def lower(self, text: str) -> str:
        return (text.replace("İ", "i").replace("I", "ı") if self.keeps_dots else text).lower()

    def upper(self, text: str) -> str:
        return (text.replace("i", "İ") if self.keeps_dots else text).upper()

    def capitalise(self, word: str) -> str:
        """The first letter raised, unless that would change more than case, as it does for ß."""
        raised = ("İ" if self.keeps_dots and word[:1] == "i" else word[:1].title()) + word[1:]
        return raised if self.lower(raised) == self.lower(word) else word


@cache
def casing_of(language: str | None) -> Casing:
    return Casing(language is not None and base_language(language) in _TURKIC)
