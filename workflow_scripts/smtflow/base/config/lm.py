from typing import Self

from pydantic import Field, NonNegativeInt, model_validator

from smtflow.base.config.base import Settings

MAX_ORDER = 6


class LmSettings(Settings):
    """An n-gram model with interpolated modified Kneser-Ney smoothing."""

    order: int = Field(5, ge=1, le=MAX_ORDER, description="Length of the longest n-grams.")
    prune: tuple[NonNegativeInt, ...] = Field(
        (),
        description="For each order from 1, drop the n-grams seen at most this often; the last "
        "value holds for all higher orders. [0, 0, 1] drops singletons from trigrams up.",
    )

    @model_validator(mode="after")
    def _check_thresholds(self) -> Self:
        if self.prune and (self.prune[0] != 0 or list(self.prune) != sorted(self.prune)):
            raise ValueError("prune must start with 0 and never fall, as [0, 0, 1] does")
        if self.prune and self.prune[-1] >= 2**32:
            raise ValueError("prune must stay below 2^32")
        return self

    def thresholds(self) -> list[int]:
        """One for each order."""
        given = self.prune or (0,)
        return [given[min(level, len(given) - 1)] for level in range(self.order)]


class Web1tSettings(Settings):
    """A Witten-Bell model from count files in the Web 1T format."""

    order: int = Field(5, ge=1, le=MAX_ORDER, description="Length of the longest n-grams.")
    lowercase: bool = Field(True, description="Add up the n-grams that differ only in case.")
    min_word_count: int = Field(
        200, ge=1, description="Keep the words that are this frequent, after lowercasing."
    )
    min_ngram_count: int = Field(
        1,
        ge=1,
        lt=2**63,
        description="Read only the lines of longer n-grams with at least this count. "
        "A higher one gives a smaller model.",
    )
