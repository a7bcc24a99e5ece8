"""From a sentence's tokens to the decoders': lowercased, and constrained where they must be."""

import re
from dataclasses import dataclass
from functools import cached_property

import regex

from smtflow.base.config.text import Spelling
from smtflow.language.protect.lines import Kept, Sentence, Token, Word, kept_token, tokens_of
from smtflow.language.protect.messages import argument_tokens
from smtflow.language.protect.names import title_in, well_known_acronyms
from smtflow.language.protect.numbers import NUMBER, Numbers
from smtflow.language.protect.restore import unmask
from smtflow.language.protect.spans import NAME
from smtflow.language.protect.structure import with_structure
from smtflow.language.spelling import has_inner_capitals
from smtflow.language.tokens.casing import Casing
from smtflow.language.tokens.spacing import JOIN, unmarked
from smtflow.language.vocabulary import Vocabulary

_SYMBOL = regex.compile(r"[\p{Sm}\p{So}\p{Sc}\[\]{}\\^*#@&_]")
_NUMBER_AND_ENDING = re.compile(rf"({NUMBER.pattern})(\D*)")
_CURRENCY = regex.compile(r"\p{Sc}")
_AMOUNT = re.compile(r"[-−+±]?\d[\d.,\s]*")
_LONGEST_ACRONYM = 3
_WORDS_TO_UNIT = 2


@dataclass(frozen=True)
class Words:
    numbers: Numbers
    casing: Casing
    spelling: Spelling

    def sentence(self, tokens: list[str], kept: list[Kept]) -> Sentence:
        """Adds to `kept` the words that must not be lowercased."""
        text = " ".join(tokens)
        in_capitals, typed = _is_in_capitals(tokens), tokens_of(text, kept)
        numbers = [token for token in typed if isinstance(token, int)]
        names = argument_tokens(numbers, kept) if self.spelling.arguments else {}
        words, since_number = [], _WORDS_TO_UNIT + 1
        for at, token in enumerate(typed):
            since_number += 1
            if isinstance(token, int):
                span, name = kept[token], names.get(token)
                since_number = 0 if span.text[-1].isdigit() and not span.role else since_number
                words.append(
                    Word((token,), name, ((name,),), token) if name else Word((token,), token)
                )
                continue
            word, choices = self.casing.lower(token), list[Token]()
            if token.isupper():
                word = self.spelling.twins.get(word, word)
            if self._keeps_case(tokens, at, in_capitals, since_number == 1):
                written = self.numbers.convert(token) if token[0].isdigit() else token
                words.append(Word((token,), kept_token(written, kept)))
                continue
            if any(map(str.isdigit, word)):
                choices, since_number = self._number(word, tokens[max(0, at - 2) : at], kept), 0
            elif _SYMBOL.fullmatch(unmarked(word)):
                choices += self._symbol(word)
            elif any(
                isinstance(each, int) and kept[each].role == NAME for each in typed[at + 1 : at + 2]
            ):
                choices += title_in(self.numbers.target_language, word)
            elif since_number <= (_WORDS_TO_UNIT if len(word) > 3 else 1):
                choices += self._unit(word)
            words.append(Word((token,), word, tuple(map(_choice, choices))))
        if _CURRENCY.search(text):
            self._join_prices(words, kept)
        return Sentence(with_structure(words, kept), in_capitals, _starts_small(text))

    def _join_prices(self, words: list[Word], kept: list[Kept]) -> None:
        """An amount and its currency sign become one word, so that no search can part them."""

        def is_amount(at: int) -> bool:
            return 0 <= at < len(words) and bool(_AMOUNT.fullmatch(unmask(words[at].cased, kept)))

        at = 0
        while at < len(words):
            sign = unmarked(words[at].cased)
            places = [at + 1, at - 1] if _CURRENCY.fullmatch(sign) else []
            if is_amount(at - 1) and not words[at].cased.endswith(JOIN):
                places.reverse()
            if (other := next(filter(is_amount, places), None)) is not None:
                amount, is_first = words[other], self.numbers.has_currency_first()
                number = amount.choices[0] if amount.choices else (amount.token,)
                forms = [(sign, *number), (*number, sign)]
                if not (other > at if is_first is None else is_first):
                    forms.reverse()
                forms += ((*number, *_choice(name)) for name in self._units.get(sign, ()))
                at = min(at, other)
                written = words[at].written + words[at + 1].written
                words[at : at + 2] = [Word(written, amount.token, tuple(forms))]
            at += 1

    @property
    def _units(self) -> dict[str, list[str]]:
        from smtflow.language.protect.units import unit_words

        return unit_words(self.numbers.source_language, self.numbers.target_language)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.spelling.common)

    @cached_property
    def _acronyms(self) -> frozenset[str]:
        return well_known_acronyms().union(self.spelling.acronyms)

    @cached_property
    def _usual(self) -> frozenset[str]:
        return frozenset(self.spelling.usual)

    def _keeps_case(
        self, tokens: list[str], at: int, in_capitals: bool, after_number: bool
    ) -> bool:
        """Whether lowercasing would make another word of it: MIT and mit, mW and MW."""
        token = tokens[at]
        if not has_inner_capitals(token) or ("." in token[:-1] and token[-1] == "."):
            return False
        letters = sum(map(str.isalpha, token))
        if letters <= _LONGEST_ACRONYM and (after_number or token[0].isdigit()):
            return not token.isupper() or not (in_capitals or token in self._usual)
        if not token.isupper():
            return "-" not in token and (in_capitals or token not in self._usual)
        if in_capitals or token in self._usual:
            return False
        neighbours = tokens[max(0, at - 1) : at] + tokens[at + 1 : at + 2]
        shouted = [other for other in neighbours if other.isupper() and len(other) > 1]
        if letters > _LONGEST_ACRONYM or any(len(other) > _LONGEST_ACRONYM for other in shouted):
            return False
        # Capitals may only stress a common word.
        is_common = self.vocabulary.is_common
        is_acronym = token in self._acronyms and not any(map(is_common, shouted))
        return is_acronym or not is_common(token)

    def _number(self, word: str, before: list[str], kept: list[Kept]) -> list[Token]:
        if self._is_label(word, before):
            return [word]
        written = self.numbers.convert(word)
        alternatives = [written]
        if match := _NUMBER_AND_ENDING.fullmatch(word):
            number, ending = match.groups()
            if not ending or unmarked(ending).lstrip("-") not in self._units:
                alternatives += filter(
                    None, [self.numbers.convert(number), self.numbers.regrouped(number)]
                )
        # Training text has the groups of a French number as tokens.
        spaced = [" ".join(text.split()) for text in alternatives]
        return [*spaced] if spaced[0] == written else [kept_token(written, kept), *spaced]

    def _is_label(self, word: str, before: list[str]) -> bool:
        """`Python 3.11` and `version 2.10` are no amounts."""
        if not (before and re.fullmatch(r"\d+\.\d\d?", word)):
            return False
        is_name = len(before) > 1 and before[1].istitle() and not self.spelling.capitalises_nouns
        return is_name or before[-1].lower() in ("version", "§")

    def _unit(self, word: str) -> list[str]:
        """A unit's name may have a short ending, as in `30 Metern`."""
        stems = [word, word[:-1] * (len(word) > 4), word[:-2] * (len(word) > 6)]
        return next((self._units[stem] for stem in stems if stem in self._units), [])

    def _symbol(self, word: str) -> list[str]:
        symbol = unmarked(word)
        forms = [word, symbol, JOIN + symbol, symbol + JOIN, JOIN + symbol + JOIN]
        return forms + (self._units.get(symbol, []) if _CURRENCY.match(symbol) else [])


def _is_in_capitals(tokens: list[str]) -> bool:
    """A name such as iPhone keeps its small letters even there."""
    others = [token for token in tokens if token.isupper() or not has_inner_capitals(token)]
    return " ".join(others).isupper() and (
        len(others) == len(tokens) or sum(map(str.isupper, others)) > 1
    )


def _choice(text: Token) -> tuple[Token, ...]:
    return tuple(text.split(" ")) if isinstance(text, str) else (text,)


def _starts_small(text: str) -> bool:
    """A whole sentence without any capital is taken for text that was lowercased."""
    first = next(filter(str.isalnum, text), "")
    return first.islower() and not (text.islower() and text[-1] in ".?!")
