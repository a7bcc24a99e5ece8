"""What tuning and translation need of a decoder."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from smtflow.base.formats.nbest import NBestList


class Decoder(Protocol):
    """One that sets `obeys_constraints` is given the tokens of `smtflow.language.constraints`.

    The `decode` of one that sets `finds_links` also takes `links=True`. That of one that sets
    `takes_hints` also takes `hints`, one for each sentence, and adds their features as columns.
    """

    @property
    def feature_names(self) -> list[str]:
        """The columns of the n-best lists' features. Log probabilities are natural logs."""

    @property
    def default_weights(self) -> dict[str, float]:
        """Where tuning starts."""

    @property
    def fixed_features(self) -> frozenset[str]:
        """Features that tuning leaves alone, such as the unknown-word penalty."""

    def decode(
        self,
        sentences: Sequence[str],
        weights: Mapping[str, float],
        nbest: int = 1,
        threads: int = 1,
    ) -> list[NBestList]:
        """Up to `nbest` distinct translations of each sentence, and always one at least.

        A sentence is one line: tokens, a tree or a forest. An empty one has one empty translation.
        """
