"""Learning a language's habits of case and typography, and writing tokens in them."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from smtflow.base.config.text import Spelling
from smtflow.base.io.files import read_json, split_tokens
from smtflow.language.constraints import ARGUMENT
from smtflow.language.tokens import reversible
from smtflow.language.tokens.casing import casing_of
from smtflow.language.tokens.spacing import APOSTROPHES, SPACE, is_unspaced, unmarked
from smtflow.language.tokens.typography import plain_token
from smtflow.language.vocabulary import commonest_words

# Of the words inside a sentence, German capitalises a third, and English news a sixth.
_SHARE_WITH_NOUNS = 0.24
_FEWEST_SENTENCES = 100
_FEWEST_ARGUMENTS = 100


def read_spelling(path: Path | None) -> Spelling:
    return Spelling.check(read_json(path), str(path)) if path else Spelling()


def has_inner_capitals(word: str) -> bool:
    if word[1:].islower():
        return False
    return any(part[1:] != part[1:].lower() for part in word.replace("'", "-").split("-"))


def learn_spelling(lines: Iterable[str], language: str) -> Spelling:
    """The lines are raw text with its natural case."""
    casing = casing_of(language)
    first: Counter[str] = Counter()
    later: Counter[str] = Counter()
    # A word list's entries say nothing of how sentences start.
    openers: Counter[str] = Counter()
    for line in lines:
        if tokens := split_tokens(reversible.tokenise("" if line.isupper() else line, language)):
            first[tokens[0]] += 1
            openers[tokens[0]] += tokens[-1] in (".", "!", "?")
            later.update(tokens[1:])
    everywhere = first + later
    forms: dict[str, Counter[str]] = defaultdict(Counter)
    for token, count in everywhere.items():
        forms[casing.lower(plain_token(token))][token] += count
    usual = {word: seen.most_common(1)[0][0] for word, seen in forms.items() if word}
    twins = {word: casing.lower(casing.upper(word)) for word in forms}
    inside = dict.fromkeys(APOSTROPHES, 0)
    for token, count in everywhere.items():
        for mark in inside.keys() & set(token) if _is_word(token) else ():
            inside[mark] += count
    unspaced = {token: count for token, count in later.items() if is_unspaced(unmarked(token))}
    common = commonest_words(everywhere, 2)
    short = {word for word in common if 1 < len(word) < 4}
    arguments = sum(count for token, count in everywhere.items() if ARGUMENT.fullmatch(token))
    has_sentences = openers.total() >= _FEWEST_SENTENCES
    return Spelling(
        common=common,
        acronyms=sorted(
            t for t, n in later.items() if n > 2 and t.isupper() and t.lower() in short
        ),
        arguments=arguments >= _FEWEST_ARGUMENTS,
        usual=sorted(
            plain_token(form)
            for form in usual.values()
            if everywhere[form] > 1 and has_inner_capitals(plain_token(form))
        ),
        twins={
            twin: word
            for word, twin in sorted(twins.items())
            if twin != word and forms[word].total() > forms.get(twin, Counter()).total()
        },
        capitalises_nouns=_capital_share(later) > _SHARE_WITH_NOUNS,
        capitalises_sentences=_capital_share(openers if has_sentences else first) >= 0.5,
        symbols={
            word: form
            for word, form in sorted(usual.items())
            if word != form and not _is_word(form)
        },
        apostrophe=max(inside, key=inside.__getitem__),
        spaces_words=2 * sum(count for token, count in unspaced.items() if token[0] == SPACE)
        > sum(unspaced.values()),
    )


def _is_word(token: str) -> bool:
    return any(map(str.isalnum, token))


def _capital_share(counts: Counter[str]) -> float:
    capitals = sum(count for token, count in counts.items() if token[0].isupper())
    small = sum(count for token, count in counts.items() if token[0].islower())
    return capitals / (capitals + small) if capitals + small else 0


def typeset(tokens: list[str], spelling: Spelling) -> list[str]:
    """Plain tokens of the reversible tokeniser, as the language's training text would have them."""
    written = [
        token.replace("'", spelling.apostrophe)
        if _is_word(token)
        else spelling.symbols.get(token, token)
        for token in tokens
    ]
    if spelling.spaces_words:
        return written[:1] + [SPACE + unmarked(token) for _, token in pairwise(written)]
    return written
