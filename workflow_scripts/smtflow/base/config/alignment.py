from typing import Literal

from pydantic import Field

from smtflow.base.config.base import Settings

Heuristic = Literal[
    "grow-diag-final-and",
    "grow-diag-final",
    "grow-diag",
    "grow",
    "intersection",
    "union",
    "forward",
    "backward",
]


class AlignerSettings(Settings):
    """One direction of word alignment."""

    model: Literal["bayesian", "eflomal", "ibm4"] = Field(
        "bayesian",
        description="`bayesian` is our Gibbs sampler, `eflomal` is sil-thot's, and `ibm4` is "
        "sil-thot's IBM 1, HMM, IBM 3, IBM 4 schedule.",
    )
    samplers: int = Field(1, ge=1, le=64, description="Independent chains of a Gibbs sampler.")
    sweeps: int | None = Field(
        None,
        ge=1,
        description="Passes of the full `bayesian` model; by default, fewer for a larger corpus.",
    )
    stem_length: int = Field(
        5, ge=0, description="`bayesian` sees this many characters of a word; 0 for all."
    )
    null_prior: float = Field(
        0.2, gt=0, lt=1, description="Prior weight of leaving a word unaligned in `bayesian`."
    )
    jump_smoothing: float = Field(
        0.5,
        ge=0,
        le=1,
        description="Share of a uniform distribution in the jumps of `bayesian`. It lets words "
        "that move far, such as German verbs, be linked.",
    )
    ibm_iterations: tuple[int, int, int, int] = Field(
        (5, 5, 3, 3), description="Iterations of IBM 1, HMM, IBM 3 and IBM 4 for `ibm4`."
    )


class AlignmentSettings(AlignerSettings):
    """Word alignment in both directions."""

    heuristic: Heuristic = Field(
        "grow-diag-final-and", description="How the two directions are joined."
    )
