"""All that smtflow takes from sacremoses.

Importing it takes a third of a second, so that waits until a word needs it.
"""

from functools import cache
from typing import Any

_LISTS = (
    "as bn ca cs de el en es et fi fr ga gu hi hu is it kn lt lv ml mni mr nl or pa pl pt ro ru sk "
    "sl sv ta tdt te yue zh"
)
WITH_ABBREVIATIONS = frozenset(_LISTS.split())
"""The languages that the library has a list for. A test compares them with its own."""


@cache
def tokeniser(language: str) -> Any:
    from sacremoses import MosesTokenizer

    class Rules(MosesTokenizer):
        """The library builds these sets of many thousand letters anew on every call."""

        def __init__(self) -> None:
            super().__init__(language)
            self._lower, self._letters = frozenset(self.IsLower), frozenset(self.IsAlpha)

        def islower(self, text: str) -> bool:
            return self._lower.issuperset(text)

        def isanyalpha(self, text: str) -> bool:
            return not self._letters.isdisjoint(text)

    return Rules()


@cache
def detokeniser(language: str) -> Any:
    from sacremoses import MosesDetokenizer

    return MosesDetokenizer(language)


@cache
def abbreviations(language: str, before_number: bool = True) -> frozenset[str] | None:
    """None if the library has no list. Some words, such as `No`, are abbreviations only before a
    number."""
    if language not in WITH_ABBREVIATIONS:
        return None
    from sacremoses.corpus import NonbreakingPrefixes

    entries = map(str.split, NonbreakingPrefixes().words(language))
    return frozenset(words[0] for words in entries if before_number or len(words) == 1)
