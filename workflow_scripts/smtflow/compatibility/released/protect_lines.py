from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import PLACEHOLDER, placeholder
from smtflow.language.protect import lines
from smtflow.language.protect.lines import Kept, Word


def keep(text: str, kept: list[Kept], series: str = "") -> str:
    """The placeholder under which it joins `kept`."""
    kept.append(Kept(text, series))
    return placeholder(len(kept) - 1)


@dataclass(frozen=True)
class Term:
    """A glossary's term. Where its tokens come out, they give way to the placeholder."""

    tokens: str
    placeholder: str


class Sentence(lines.Sentence):
    """Reads the words from the lines that tokenisers and decoders get."""

    def __init__(
        self,
        cased: str,
        pieces: list[str],
        in_capitals: bool = False,
        starts_small: bool = False,
        terms: Sequence[Term] = (),
    ) -> None:
        kept = {term.tokens: int(term.placeholder[1:-1]) for term in terms}
        words = []
        for written, token in zip_longest(
            split_tokens(cased), split_tokens(" ".join(pieces)), fillvalue=""
        ):
            word, _, rest = token.partition("⟦")
            choices = tuple(tuple(each.split("⎵")) for each in rest[:-1].split("¦") if each)
            term = kept.get(" ".join(choices[0])) if choices else None
            words.append(
                Word(
                    (written,),
                    int(word[1:-1]) if PLACEHOLDER.fullmatch(word) else word,
                    choices,
                    term,
                )
            )
        super().__init__(words, in_capitals, starts_small)
        vars(self).update(cased=cased, pieces=pieces)
