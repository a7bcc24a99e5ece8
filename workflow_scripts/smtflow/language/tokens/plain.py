"""Moses's rules for plain words and sentences, where sacremoses would give the same.

The library's tokeniser takes far longer for each word. Each function
returns None for text that needs it.
"""

import re
from collections.abc import Sequence

from smtflow.language.constraints import PLACEHOLDER
from smtflow.language.tokens.moses_rules import abbreviations

_LETTER = "A-Za-zÀ-ÖØ-öø-ÿ"
LATIN_WORD = re.compile(f"[0-9{_LETTER}-]+")
_PUNCTUATED_WORD = re.compile(
    rf"""(["(]*) ({LATIN_WORD.pattern}) (?:(?<=[{_LETTER}])('[a-z]+))?
    ([.,]?) ((?:[")?!:;][.,]?)*)""",
    re.VERBOSE,
)
_CLITIC = re.compile("'[a-z]+")
_ATTACHED_LEFT = frozenset(",.?!:;)")


def split_word(word: str, before_lowercase: bool, language: str) -> str | None:
    """Splits a word with quotes, brackets or a stop around it, or English `it's`; else gives
    None."""
    match = _PUNCTUATED_WORD.fullmatch(word)
    if match is None:
        return None
    opening, stem, clitic, stop, closing = match.groups("")
    if clitic and (language != "en" or stop == "."):
        return None
    if stop == ".":
        known = abbreviations(language)
        if before_lowercase or known is None or stem in known:
            return None
    return " ".join(filter(None, [*opening, stem, clitic, stop, *closing]))


def join_tokens(tokens: Sequence[str], language: str) -> str | None:
    """Joins words, stops, round brackets and English `it 's`. Any other token gives None."""
    if language == "fr":  # It has rules of its own for stops.
        return None
    parts, space = [], ""
    for token in tokens:
        if token in _ATTACHED_LEFT or (language == "en" and _CLITIC.fullmatch(token)):
            parts.append(token)
        elif token == "(" or LATIN_WORD.fullmatch(token) or PLACEHOLDER.fullmatch(token):
            parts.append(space + token)
        else:
            return None
        space = "" if token == "(" else " "
    return "".join(parts)
