"""Normalising, tokenising, lowercasing and detokenising, by Moses's rules with nothing escaped.

All functions take and return one line; tokens are separated by single spaces.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice

from smtflow.base.codes import base_language, subtags
from smtflow.base.io.decoding import tidy
from smtflow.base.running.workers import in_order
from smtflow.language.constraints import without_constraints
from smtflow.language.tokens import moses_rules
from smtflow.language.tokens.caching import cached_by_word
from smtflow.language.tokens.casing import casing_of
from smtflow.language.tokens.plain import LATIN_WORD, join_tokens, split_word
from smtflow.language.tokens.spacing import JOIN

_BATCH_LINES = 10_000
_PLURAL = re.compile(r"\w+s")
_PLAIN_PUNCTUATION = {
    **dict.fromkeys("„“”‟«»", '"'),
    **dict.fromkeys("‚‘’‛‹›´", "'"),
    **dict.fromkeys("\u2010\u2011", "-"),
    "…": "...",
}
_TYPOGRAPHIC = re.compile(f"[{''.join(_PLAIN_PUNCTUATION)}]")
MOSES_ESCAPES = {
    "&amp;": "&",
    "&lt;": "<",
    "&gt;": ">",
    "&apos;": "'",
    "&quot;": '"',
    "&#124;": "|",
    "&#91;": "[",
    "&#93;": "]",
}
_MOSES_ESCAPE = re.compile("|".join(MOSES_ESCAPES))

# What Moses's rules would cut into pieces that no detokeniser can join again.
UNBREAKABLE = re.compile(
    r"""(
        (?:https?|ftp)://[^\s<>"]*[\w/]
      | (?<![\w.+-])[\w.+-]+@\w[\w-]*(?:\.[\w-]+)+             # an e-mail address
      | </?[A-Za-z][\w:-]*/?>                                  # <s>, </s>, <unk>
      | (?<!\w)\w*+(?:(?:&\#?\w+;|\|+|@@+|▁+)\w*+)+            # &amp;  |||  a|b  sub@@  ▁sub
      | [\u2600-\u27bf\U0001f000-\U0001faff][\u2600-\u27bf\U0001f000-\U0001faff\u200d\ufe0f]*
      | ⟪[sd]?\d+⟫                                             # a placeholder or an argument
      | (?:DOT)+MULTI                                          # sacremoses's own placeholder
    )""",
    re.VERBOSE,
)
_ATTACHED_SYMBOL = re.compile(r"[^\w .,'`-](?:(?=\S)|(?<=\S.))")
# Moses's rules leave `geht ' s`, and corpora with curly apostrophes `it ' s`.
_LOOSE_CLITIC = {
    "de": re.compile(r"(?<=\w) ' (s)(?= |$)(?! ')"),
    "en": re.compile(r"(?<=\w) ' (s|t|d|m|re|ve|ll)(?= |$)(?! ')"),
}
_OPENING_QUOTES = frozenset("„‚")
_DOUBLE_QUOTES = frozenset('"„“”«»')
# km/h and R&D
_TIGHT_SYMBOL = re.compile(r"(?<=\w) / (?=\w)|(?<=\b[A-Z]) & (?=[A-Z]\b)")
_TIME = re.compile(r"(?<=\d): (?=\d\d\b)")
# Moses's rules join a currency sign to whatever follows, as in `20 €für`.
_CURRENCY_BEFORE_WORD = re.compile(r"(?<!\S)[$£¥€](?=[^\W\d_])")


def normalise(line: str) -> str:
    """Single spaces, composed letters, straight quotes and apostrophes."""
    line = _TYPOGRAPHIC.sub(lambda match: _PLAIN_PUNCTUATION[match[0]], tidy(line))
    return " ".join(line.split())


def lowercase(line: str, language: str | None = None) -> str:
    return casing_of(language).lower(line)


def tokenise(line: str, language: str, version_1: bool = False) -> str:
    """Normalise and tokenise raw text, keeping its case.

    Moses's rules look beyond a space only to see how the word after a full stop begins. So each
    distinct word goes through sacremoses once, and plain words not at all.
    `version_1` is explained in `Tokeniser`.
    """
    language = _base_language(language, version_1)
    words = normalise(line).split()
    for index, word in enumerate(words):
        if not LATIN_WORD.fullmatch(word):
            following = words[index + 1][0] if word[-1] == "." and index + 1 < len(words) else ""
            context = "a" if following.islower() else "0" if following.isdigit() else "A"
            words[index] = _tokenise_word(word, context, language, version_1)
    return _attach_clitics(" ".join(words), language)


def is_unbreakable(token: str) -> bool:
    """True for addresses, tags, entities, emoji and the like, which mean nothing in parts."""
    return bool(UNBREAKABLE.fullmatch(token)) or without_constraints(token) != token


def unescape_moses(line: str) -> str:
    return _MOSES_ESCAPE.sub(lambda match: MOSES_ESCAPES[match[0]], line)


def adopt_tokens(line: str) -> str:
    """Normalise text that is tokenised already, and undo Moses's escapes. No token moves."""
    return normalise(unescape_moses(line))


def retokenise(line: str, language: str) -> str:
    """Bring another tokeniser's output into line with `tokenise`."""
    language = _base_language(language)
    line = adopt_tokens(line).replace(" @-@ ", "-").replace(" ##AT##-##AT## ", "-")
    if _ATTACHED_SYMBOL.search(line):
        line = " ".join(
            _tokenise_word(word, "a", language) if _ATTACHED_SYMBOL.search(word) else word
            for word in line.split()
        )
    return _attach_clitics(line, language)


def mark_quotes(line: str) -> str:
    """Give another tokeniser's quotes the side that the reversible one would have marked."""
    if '"' not in line:
        return line
    tokens = line.split()
    marked = {"(": f'"{JOIN}', ")": f'{JOIN}"'}
    pairs = zip(tokens, _quotes_as_brackets(tokens, with_single=False), strict=True)
    return " ".join(marked[side] if token == '"' else token for token, side in pairs)


def detokenise(
    line: str, language: str, version_1: bool = False, is_protected: bool = False
) -> str:
    """In protected text, a time is a placeholder, and single quotes are paired too."""
    language = _base_language(language, version_1)
    # sacremoses's one rule for Czech, meant for decimals, glues any number to the word before.
    language = "sk" if language == "cs" else language
    tokens = line.split()
    # Moses pairs quotes by counting, and knows few kinds. It spaces brackets as quotes should be
    # spaced, so each quote goes through it as the bracket of its side.
    disguised = _quotes_as_brackets(tokens, is_protected)
    originals = iter(
        character
        for token, disguise in zip(tokens, disguised, strict=True)
        for character, shown in zip(token, disguise, strict=True)
        if shown in "()"
    )
    if (text := join_tokens(disguised, language)) is None:
        text = moses_rules.detokeniser(language).detokenize(disguised, unescape=False)
    text = re.sub("[()]", lambda _: next(originals), text)
    if language == "de":
        text = re.sub(r"(?<=\w) 's\b(?!')", "'s", text)
    text = _CURRENCY_BEFORE_WORD.sub(r"\g<0> ", text)
    text = text if is_protected else _TIME.sub(":", text)
    return _TIGHT_SYMBOL.sub(lambda match: match[0].strip(), text)


def map_lines(function: Callable[[str], str], lines: Iterable[str], threads: int) -> Iterator[str]:
    """Apply a picklable function to every line, in order; long inputs go to worker processes."""
    lines = iter(lines)
    first = list(islice(lines, _BATCH_LINES))
    if threads == 1 or len(first) < _BATCH_LINES:
        yield from map(function, chain(first, lines))
        return
    from concurrent.futures import ProcessPoolExecutor

    batches = chain([first], iter(lambda: list(islice(lines, _BATCH_LINES)), []))
    with ProcessPoolExecutor(threads) as pool:
        for batch in in_order(pool, partial(_map_batch, function), batches, 2 * threads):
            yield from batch


def _map_batch(function: Callable[[str], str], lines: list[str]) -> list[str]:
    return [function(line) for line in lines]


def _base_language(language: str, version_1: bool = False) -> str:
    return subtags(language)[0].lower() if version_1 else base_language(language)


@cached_by_word(1 << 18)
def _tokenise_word(word: str, context: str, language: str, version_1: bool = False) -> str:
    """`context` stands for the next word: lowercase, a number, or anything else."""
    tokens = []
    for index, piece in enumerate(UNBREAKABLE.split(word)):
        if index % 2:
            tokens.append(piece)
        elif plain := split_word(piece, context == "a", language):
            tokens.append(plain)
        elif piece:
            disguise = piece if version_1 else _marks_as_letters(piece)
            text = f"A {disguise} {context}"
            parts = moses_rules.tokeniser(language).tokenize(text, escape=False)[1:-1]
            characters = iter(piece)
            tokens += (
                part if disguise == piece else "".join(islice(characters, len(part)))
                for part in parts
            )
    return " ".join(tokens)


def _marks_as_letters(word: str) -> str:
    """sacremoses would cut at a combining mark or a joiner."""
    letters = list(word)
    for at in range(1, len(word)):
        is_mark = unicodedata.category(word[at])[0] == "M" or word[at] in "\u200c\u200d"
        if is_mark and letters[at - 1].isalpha():
            letters[at - 1 : at + 1] = "xx"
    return "".join(letters)


def _attach_clitics(line: str, language: str) -> str:
    pattern = _LOOSE_CLITIC.get(language)
    return pattern.sub(r" '\1", line) if pattern and " ' " in line else line


def _quotes_as_brackets(tokens: list[str], with_single: bool) -> list[str]:
    positions = [index for index, token in enumerate(tokens) if token in _DOUBLE_QUOTES]
    single = [index for index, token in enumerate(tokens) if with_single and token == "'"]
    if all(index and _PLURAL.fullmatch(tokens[index - 1]) for index in single):
        single = []
    if len(single) % 2:  # A translation may open with one kind and close with the other.
        positions, single = sorted(positions + single * (len(positions) % 2)), []
    # A quotation may have begun in an earlier sentence.
    inside = len(positions) % 2 == 1 and _looks_closing(tokens, positions[0])
    disguised = list(tokens)
    for index in positions:
        inside = tokens[index] in _OPENING_QUOTES or not inside
        disguised[index] = "(" if inside else ")"
    for number, index in enumerate(single):
        disguised[index] = "()"[number % 2]
    return disguised


def _looks_closing(tokens: list[str], index: int) -> bool:
    """Whether the quote ends the line, follows a stop or precedes punctuation."""
    stops = (".", "?", "!", "...")
    return index > 0 and (
        index + 1 == len(tokens) or tokens[index - 1] in stops or tokens[index + 1] in (",", *stops)
    )
