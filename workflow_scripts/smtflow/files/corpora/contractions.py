"""Repairing English text in which a tokeniser has split the contractions."""

import re

from smtflow.base.codes import base_language

_SPLIT = re.compile(
    r"(?<=\w) ['’] ?(?=(?:s|t|re|ll|d|m|ve)\b(?!['’]))",
    re.IGNORECASE,
)


def join_contractions(line: str, language: str) -> str:
    """`wasn 't` and `wasn ’ t` both become `wasn't`. Text in other languages stays as it is."""
    return _SPLIT.sub("'", line) if base_language(language) == "en" else line
