"""The decision rule. Its file, of kind "combination", has the fields below as its metadata."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import TypeAdapter, ValidationError

from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import read_model, write_model
from smtflow.base.io.files import write_lines
from smtflow.stages.combine.pool import (
    SUB_LOSSES,
    Hypothesis,
    expected_sub_losses,
    gmbr_risks,
    pairwise_losses,
    pool_lists,
    read_entries,
    with_scorer,
)

KIND = "combination"
VERSION = 2
"""Version 1 has neither `shares` nor `scorer_weight`."""

Values = Sequence[Sequence[float]]


@dataclass(frozen=True)
class Combination:
    method: Literal["gmbr", "mbr"]
    systems: int
    top_k: int
    """Entries of each list beyond these are ignored."""
    weights: tuple[float, ...] = ()
    """GMBR's θ of NTT-NAIST's Eq. 4, in the order of `SUB_LOSSES`."""
    only_system: int | None = None
    """Set where combining did worse on the dev set than this system, which is then used alone."""
    shares: tuple[float, ...] = ()
    """How much each system's entries count in GMBR's posterior; by default all alike."""
    scorer_weight: float = 0
    """GMBR's weight for a scorer that all systems have as their last feature."""

    def __post_init__(self) -> None:
        if (
            self.top_k < 1
            or len(self.weights) != (len(SUB_LOSSES) if self.method == "gmbr" else 0)
            or not all(map(math.isfinite, (*self.weights, self.scorer_weight)))
            or len(self.shares) not in (0, self.systems)
            or not all(0 < share <= 1 for share in self.shares)
            or not (self.only_system is None or 0 <= self.only_system < self.systems)
        ):
            raise ValueError("the fields of a combination contradict each other")

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            return TypeAdapter(cls).validate_python(read_model(path, KIND, VERSION).metadata)
        except ValidationError:
            raise InputError(
                "is not a consistent combination",
                "Train it again with `smtflow train-combination`.",
                path,
            ) from None

    def save(self, path: Path) -> None:
        write_model(path, KIND, VERSION, asdict(self), {})

    def choose(self, lists: Sequence[Sequence[str]], values: Values = ()) -> Hypothesis:
        """The hypothesis of least risk, from one sentence's tokenised texts of each system.

        No list may be empty. Of the systems that offer the chosen text, the one that ranks it
        highest gets the credit. `values` are the shared scorer's, of each list's entries.
        """
        return self.ranked(lists, values)[0][0]

    def ranked(
        self, lists: Sequence[Sequence[str]], values: Values = ()
    ) -> list[tuple[Hypothesis, float]]:
        """The distinct hypotheses and their risks, the least first."""
        if len(lists) != self.systems:
            raise InputError(
                f"the combination is of {self.systems} systems, not {len(lists)}",
                "Give the lists of the systems that it was trained on, in the same order.",
            )
        if self.only_system is not None:
            alone = enumerate(lists[self.only_system])
            return [(Hypothesis(text, self.only_system, rank), rank) for rank, text in alone]
        pool = pool_lists(lists, self.top_k)
        texts = [hypothesis.text for hypothesis in pool]
        if self.method == "gmbr":
            shares = [self.shares[each.system] for each in pool] if self.shares else []
            sub_losses, weights = expected_sub_losses(texts, shares), np.array(self.weights)
            if self.scorer_weight and values:
                own = [values[each.system][each.rank] for each in pool]
                sub_losses = with_scorer(sub_losses, texts, own)
                weights = np.insert(weights, -1, self.scorer_weight)
            risks = gmbr_risks(sub_losses, weights)
        else:
            risks = pairwise_losses(texts).mean(axis=1)
        first: dict[str, tuple[Hypothesis, float]] = {}
        for row in np.argsort(risks, kind="stable"):
            first.setdefault(texts[row], (pool[row], float(risks[row])))
        return list(first.values())


def combine_files(model: Combination, nbest: Sequence[Path], output: Path) -> dict[str, Any]:
    """Write each sentence's choice, and return where the choices came from."""
    choices, offered = [], np.zeros(len(nbest), dtype=np.int64)
    for entries in read_entries(nbest, model.top_k):
        lists = [each.texts for each in entries]
        choices.append(model.choose(lists, [each.last_features for each in entries]))
        offered += [choices[-1].text in texts for texts in lists]
    write_lines(output, (choice.text for choice in choices))
    systems = [choice.system for choice in choices]
    return {
        "sentences": len(choices),
        "chosen_from": [systems.count(system) for system in range(len(nbest))],
        "offered_by": offered.tolist(),
        "systems": systems,
        "ranks": [choice.rank for choice in choices],
    }
