from typing import Literal

from pydantic import Field, FiniteFloat

from smtflow.base.config.base import Settings


class LearningSettings(Settings):
    """What a model folder remembers, and how it is prepared for corrections."""

    memory: bool = Field(
        False,
        description="Keep the pairs of `data.train` as a translation memory. It gives exact "
        "matches back, repairs near ones, and is the concordance. Scores do without it.",
    )
    tune: bool = Field(
        False,
        description="Fit to the dev set how much matches and corrections count, and the "
        "confidence. Otherwise the model has defaults for both.",
    )


class LearntWeights(Settings):
    """What `smtflow tune-learning` writes."""

    version: Literal[1] = 1
    hints: dict[str, dict[str, FiniteFloat]] = Field({})
    """For each member's name, the weights of the hints' features."""
    confidence: dict[str, FiniteFloat] = Field({})
