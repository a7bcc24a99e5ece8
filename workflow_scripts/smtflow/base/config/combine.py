from typing import Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from smtflow.base.config.base import Settings


class CombinationSettings(Settings):
    """Making one translation from several systems' n-best lists."""

    method: Literal["gmbr", "mbr", "confusion"] = Field(
        "gmbr",
        description="Learn the loss from BLEU's parts, or use sentence BLEU as it is. "
        "`confusion` builds new translations from the largest `top_k`, tuned by `tuning`.",
    )
    top_k: tuple[PositiveInt, ...] = Field(
        (1, 2, 5, 10, 20, 50),
        min_length=1,
        description="How many entries of each list to pool; these are tried on the dev set.",
    )
    preferred_k: int = Field(
        20, ge=1, description="The nearest `top_k` is taken, unless another is clearly better."
    )
    member_gap: float | None = Field(
        1.0,
        gt=0,
        description="In GMBR, the entries of a member that is so many BLEU points behind the best "
        "count 1/e as much. With null, all count alike, as in the paper.",
    )
    scorer_weight: float = Field(
        0.06,
        ge=0,
        description="If one model rescores all members, GMBR adds its log probability a word to "
        "the loss, at this share of the n-gram precisions' weight. The paper has 0.",
    )
    aligned: int = Field(
        5, ge=1, le=100, description="For `confusion`, entries of each list that offer their words."
    )
    largest_mbr_k: int = Field(
        10, ge=1, description="Plain MBR costs the square of the pool, so it tries no larger k."
    )
    regularisers: tuple[PositiveFloat, ...] = Field(
        (10.0, 0.3, 0.01),
        min_length=1,
        description="Strengths of the ranking SVM's L2 penalty; the strongest is preferred.",
    )
    folds: int = Field(5, ge=2, description="Folds of the cross-validation.")
    pairs: int = Field(20, ge=1, description="Most pairs of hypotheses drawn for each sentence.")
    fall_back: bool = Field(
        True, description="Use the best system alone if combining scores below it on the dev set."
    )

    @model_validator(mode="after")
    def _leave_mbr_a_k(self) -> Self:
        if self.method == "mbr" and min(self.top_k) > self.largest_mbr_k:
            raise ValueError("every top_k is above largest_mbr_k")
        return self
