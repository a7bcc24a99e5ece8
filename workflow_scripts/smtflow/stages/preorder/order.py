"""Permutations, and how close they come to the order that a word alignment shows."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.io.files import count_lines, plain_output, split_tokens

Permutation = list[int]
"""A sentence's old positions, counted from 0, in their new order."""
Ranks = list[int]
"""Each source word's place in the target order. Words may tie."""

UNALIGNED = -1


@dataclass(frozen=True)
class OrderScore:
    """Both run from 0 to 1, the target order, and pool the counts of all sentences as in lader."""

    tau: float
    chunk: float


def unchanged(length: int) -> Permutation:
    return list(range(length))


def apply_permutation(line: str, permutation: Permutation) -> str:
    words = split_tokens(line)
    return " ".join([words[position] for position in permutation])


def held_out_count(pairs: int, wanted: int) -> int:
    """How many pairs at the end of a corpus are set aside: a small one spares only a tenth."""
    return min(wanted, pairs // 10)


def read_ranks(
    alignment: Path, lengths: Sequence[int], text: Path, *, attach_unaligned: bool = True
) -> list[Ranks]:
    """`lengths` are those of the sentences in `text`. Unattached words rank as UNALIGNED."""
    return _native.preorder.read_ranks(alignment, lengths, text, attach_unaligned)


def score_order(ranks: Sequence[Ranks], permutations: Sequence[Permutation]) -> OrderScore:
    discordant, pairs, breaks, boundaries = _native.preorder.order_loss(ranks, permutations)
    return OrderScore(tau=1 - discordant / max(pairs, 1), chunk=1 - breaks / max(boundaries, 1))


def compare_with_unchanged(
    ranks: Sequence[Ranks], permutations: Sequence[Permutation]
) -> dict[str, Any]:
    identities = [unchanged(len(permutation)) for permutation in permutations]
    return {
        "sentences": len(permutations),
        "reordered": sum(new != old for new, old in zip(permutations, identities, strict=True)),
        **asdict(score_order(ranks, permutations)),
        "unchanged": asdict(score_order(ranks, identities)),
    }


def score_files(alignment: Path, permutations: Path, held_out: int | None = None) -> dict[str, Any]:
    pairs = count_lines(permutations)
    first = 0 if held_out is None else pairs - held_out_count(pairs, held_out)
    return compare_with_unchanged(*_native.preorder.read_orders(alignment, permutations, first))


def permute_links(alignment: Path, permutations: Path, output: Path) -> int:
    """Returns the number of lines."""
    with plain_output(output) as partial:
        return _native.preorder.permute_links(alignment, permutations, partial)
