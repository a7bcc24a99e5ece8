"""Constrained words for an outside engine, whose search knows no constraints."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from smtflow.base.formats.nbest import NBestList
from smtflow.language.constraints import PLACEHOLDER, placeholder, replace_constraints
from smtflow.stages.decode.interface import Decoder

# Above the placeholders of any line.
_FIRST = 1_000_000


def decode_masked(
    decoder: Decoder,
    sentences: Sequence[str],
    weights: Mapping[str, float],
    nbest: int,
    threads: int,
) -> list[NBestList]:
    """Each passes as an unknown word, and then gives way to its first alternative."""
    hidden: dict[str, str] = {}

    def hide(_: str, translation: str) -> str:
        hidden[token := placeholder(_FIRST + len(hidden))] = translation
        return token

    def show(text: str) -> str:
        return PLACEHOLDER.sub(lambda match: hidden.get(match[0], match[0]), text)

    masked = [replace_constraints(line, hide) for line in sentences]
    lists = decoder.decode(masked, weights, nbest, threads)
    return [replace(each, texts=list(map(show, each.texts))) for each in lists] if hidden else lists
