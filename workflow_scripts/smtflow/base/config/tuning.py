from typing import Literal

from pydantic import Field

from smtflow.base.config.base import Settings


class OptimiserSettings(Settings):
    """Fitting weights to n-best lists."""

    method: Literal["mira", "mert"] = Field("mira", description="K-best batch MIRA, or MERT.")
    metric: Literal["bleu", "chrf"] = Field(
        "bleu", description="What to optimise. chrF suits small corpora and long words."
    )
    restarts: int = Field(10, ge=0, description="MERT's random starting points.")
    random_directions: int = Field(
        6, ge=0, description="Directions that MERT searches besides the axes."
    )
    epochs: int = Field(30, ge=1, description="MIRA's passes over the lists.")
    largest_step: float = Field(0.01, gt=0, description="MIRA's cap on an update, its C.")
    folds: int = Field(
        4,
        ge=0,
        le=20,
        description="Also fit weights without each of so many parts of the dev set. Systems are "
        "chosen and combined by what those score on their parts. 0 turns this off.",
    )


class TuningSettings(OptimiserSettings):
    """Tuning the feature weights on the dev set."""

    iterations: int = Field(
        8, ge=0, description="Most rounds of optimising and decoding; 0 keeps the first weights."
    )
    nbest: int = Field(100, ge=1, le=10_000, description="Size of the lists decoded in a round.")
    patience: int = Field(
        3, ge=1, description="Stop after this many rounds in a row without a better dev score."
    )
    initial_weights: dict[str, float] = Field(
        {}, description="Weights, by feature name, that replace the decoder's defaults."
    )
