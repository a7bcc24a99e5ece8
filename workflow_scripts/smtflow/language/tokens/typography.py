"""One spelling for what writers type in several ways, so that the models see fewer forms.

A translation gets the spelling back that its language's training text prefers; see `Spelling`.
"""

import re
import unicodedata

import regex

from smtflow.base.io.decoding import tidy
from smtflow.language.tokens.caching import cached_by_word
from smtflow.language.tokens.spacing import APOSTROPHES, JOIN, MARKS, SPACE

_QUOTES = {**dict.fromkeys('"„“”‟«»', '"'), **dict.fromkeys("'‚‘’‛‹›", "'")}
_OPENING, _CLOSING = "„“‟«‚‘‛‹", "”»›"
_PLAIN = str.maketrans({**dict.fromkeys(APOSTROPHES, "'"), "‐": "-", "‑": "-", "…": "..."})
_SPACES = MARKS.replace(JOIN, "")
_LIGATURE = re.compile("[\ufb00-\ufb06]")
# In other scripts, joiners are part of the spelling.
_UNSEEN = regex.compile(r"[\u2066-\u2069\u061c]|(?<=\p{Latin})[\u200c\u200d](?=\p{Latin})")


def visible(text: str) -> str:
    """Without what a reader cannot see, and with ligatures spelt out."""
    if text.isascii() and text.isprintable():
        return text
    text = _LIGATURE.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
    return tidy(_UNSEEN.sub("", text))


def plain(line: str) -> str:
    """Gives the reversible tokeniser's tokens straight quotes, and drops the marks of odd
    spaces."""
    return line if line.isascii() else " ".join(filter(None, map(plain_token, line.split(" "))))


@cached_by_word(1 << 16)
def plain_token(token: str) -> str:
    if token == SPACE:
        return token
    token = visible(token.strip(_SPACES))
    core = token.strip(JOIN)
    if core not in _QUOTES:
        return core and token.translate(_PLAIN)
    if token == core:  # Spaces on both sides, as in French, or none, as in Chinese.
        token = core + JOIN if core in _OPENING else JOIN + core if core in _CLOSING else core
    return token.replace(core, _QUOTES[core])
