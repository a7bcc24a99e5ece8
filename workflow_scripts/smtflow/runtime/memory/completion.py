"""The best rest of a translation that the user has begun (Wuebker et al. 2016).

The beginning is aligned to the source, and the words that it leaves are translated after it. To
let a phrase reach over the beginning's end, its last words are also given back to the search.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import RESERVED, WALL, constrained
from smtflow.language.protect.lines import Cell, Line, Word, spelt
from smtflow.language.protect.prepare import sentences_of
from smtflow.language.tokens.offsets import locate
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.stages.memory.lexicon import Lexicon
from smtflow.systems.components.interface import Candidate

LIST_SIZE = 100
_GIVEN_BACK = (4, 2, 1, 0)
_CONTEXT = 5
_LONGEST = 150
_SHORT_WORD = 5

Decode = Callable[[Sequence[str], int], list[list[Candidate]]]
Finish = Callable[[Line, Sequence[str]], str]


@dataclass(frozen=True)
class Completer:
    tokeniser: Tokeniser
    lexicon_for: Callable[[str], Lexicon]
    decode: Decode
    finish: Finish

    def rest(self, line: Line, prefix: str) -> str:
        """The sentences that the prefix has ended are taken to be done."""
        places = [(at, n) for at, cell in enumerate(line) for n in range(len(cell.sentences))]
        if not places:
            return ""
        typed = list(sentences_of(self._tokens(prefix, line), self.tokeniser.language)) or [[]]
        at, number = places[min(len(typed), len(places)) - 1]
        cell, tokens = line[at], list(map(self.tokeniser.casing.lower, typed[-1]))
        sentence, *later = cell.sentences[number:]
        if max(len(sentence.words), len(tokens)) > _LONGEST or len(sentence.pieces) > 1:
            return ""
        is_begun = bool(tokens) and prefix[-1:].isalpha() and tokens[-1][-1].isalpha()
        best = self._continued(sentence.words, tokens[:-1], tokens[-1]) if is_begun else None
        whole = best or self._continued(sentence.words, tokens, "") or tokens
        # The last word that is done leads the rest through recasing and spacing.
        done = len(tokens) - bool(best)
        lead = whole[max(0, done - 1) : done]
        own = replace(cell, sentences=[sentence, *later], before="", accelerator="")
        left = [own if whole[done:] or later else replace(own, ending=None), *line[at + 1 :]]
        pieces = [piece for c in left for each in c.sentences for piece in each.pieces][1:]
        texts = [" ".join(["x"] * len(lead) + whole[done:])]
        text = self.finish(left, texts + [each[0].text for each in self.decode(pieces, 1)])
        text = text[len(lead) :]
        if best:
            text = text.lstrip()
            return text[locate([tokens[-1], text], text)[0][1] :]
        return text.lstrip(" ") if not prefix or prefix[-1].isspace() else text

    def _tokens(self, prefix: str, line: Line) -> str:
        """What the source protects becomes the same token in the prefix."""
        prefix = re.sub(f"[{RESERVED}\\s]+", " ", prefix)
        spans: dict[str, list[str]] = {}
        for cell, word in _words(line):
            kept = word.token if isinstance(word.token, int) else word.term
            if kept is not None:
                spans.setdefault(cell.kept[kept].text, []).append(spelt(word.token))
        if spans:
            pattern = "|".join(map(re.escape, sorted(spans, key=len, reverse=True)))
            prefix = re.sub(pattern, lambda m: f" {(spans[m[0]] or [m[0]]).pop(0)} ", prefix)
        return next(self.tokeniser.cased([" ".join(prefix.split())]))

    def _continued(self, words: list[Word], tokens: list[str], begun: str) -> list[str] | None:
        """Gives the best translation that starts with the tokens and then with the `begun` word."""
        source = " ".join(spelt(word.token) for word in words)
        links = self.lexicon_for(source).links(source, " ".join(tokens), is_prefix=True)
        cuts = sorted({0, *(max(0, len(tokens) - back) for back in _GIVEN_BACK)})
        lines = []
        for cut in cuts:
            covered = {first for first, second in links if second < cut}
            # A short word that the translation has passed was most likely left out.
            passed = range(round(median(sorted(covered)[-3:] or [0])))
            covered.update(at for at in passed if len(spelt(words[at].token)) <= _SHORT_WORD)
            context = " ".join(tokens[max(0, cut - _CONTEXT) : cut])
            rest = (word.for_decoder for at, word in enumerate(words) if at not in covered)
            lines.append(" ".join([constrained("¤¤", [context], [WALL])] * bool(cut) + [*rest]))
        for cut, candidates in zip(cuts, self.decode(lines, LIST_SIZE), strict=True):
            for candidate in candidates:
                whole = tokens[:cut] + split_tokens(candidate.text)[min(cut, _CONTEXT) :]
                following = "".join(whole[len(tokens) : len(tokens) + 1])
                if whole[: len(tokens)] == tokens and following.startswith(begun):
                    return whole
        return None


def _words(line: Line) -> Iterator[tuple[Cell, Word]]:
    return ((cell, word) for cell in line for each in cell.sentences for word in each.words)
