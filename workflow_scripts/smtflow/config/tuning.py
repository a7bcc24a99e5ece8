from typing import Literal, Self

from pydantic import Field, model_validator

from smtflow.config.base import Settings
from smtflow.config.corpora import FileSpec
from smtflow.config.rnnlm import RnnlmSettings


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


class ScorerSettings(Settings):
    """A model that gives each hypothesis of a list one more feature."""

    kind: Literal["rnnlm", "joint", "lm", "command"] = Field(
        description="An RNNLM, a network that also sees the source, your own model, or your own "
        "program."
    )
    network: RnnlmSettings = Field(
        default_factory=RnnlmSettings,
        description="For a network, the keys in which it departs from the `rnnlm` section.",
    )
    inverse: bool = Field(False, description="For `joint`, predict the source from the hypothesis.")
    file: FileSpec | None = Field(
        None, description="For `lm`: a KenLM binary or an ARPA file, of lowercased tokens."
    )
    command: list[str] = Field(
        [],
        description="For `command`: it reads a source, a tab and a hypothesis on each line, and "
        "prints a number for each.",
    )

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        own = {"rnnlm": {"network"}, "joint": {"network", "inverse"}, "lm": {"file"}}
        wanted = own.get(self.kind, {"command"})
        given = set(self.model_dump(exclude_defaults=True)) - {"kind"}
        if given - wanted:
            raise ValueError(f"a scorer of the kind {self.kind} takes no `{min(given - wanted)}`")
        if self.kind in ("lm", "command") and not given:
            raise ValueError(f"a scorer of the kind {self.kind} needs its `{min(wanted)}`")
        return self


class RescoringSettings(Settings):
    """Reranking n-best lists."""

    scorers: list[ScorerSettings] = Field(
        [ScorerSettings(kind="rnnlm")], min_length=1, description="What scores the hypotheses."
    )
    nbest: int = Field(1000, ge=1, le=10_000, description="Size of the lists that are reranked.")
    optimiser: OptimiserSettings = Field(
        OptimiserSettings(),
        description="The one further optimisation. Its weights are the mean of its folds' weights.",
    )
