"""The settings of rescoring, whose scorers say for themselves which keys they take."""

from functools import partial
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from smtflow.base.config.base import Settings
from smtflow.base.config.corpora import FileSpec
from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.config.tuning import OptimiserSettings
from smtflow.systems.registry import checked_name, find


class ScorerSettings(Settings):
    """A model that gives each hypothesis of a list one more feature."""

    kind: Annotated[str, AfterValidator(partial(checked_name, "scorer"))] = Field(
        description="`rnnlm`; `joint`, a network that also sees the source; `lm`, your own model; "
        "`neural`, a pretrained network; `command`, your own program; "
        "or the scorer of an installed package."
    )
    network: RnnlmSettings = Field(
        default_factory=RnnlmSettings,
        description="For a network, the keys in which it departs from the `rnnlm` section.",
    )
    inverse: bool = Field(
        False, description="For `joint` and `neural`, predict the source from the hypothesis."
    )
    file: FileSpec | None = Field(
        None, description="For `lm`: a KenLM binary or an ARPA file, of lowercased tokens."
    )
    command: list[str] = Field(
        [],
        description="For `command`: it reads a source, a tab and a hypothesis on each line, and "
        "prints a number for each.",
    )
    options: dict[str, Any] = Field(
        {}, description="The settings of `neural`, or of another package's scorer."
    )

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        kind = find("scorer", self.kind)
        given = set(self.model_dump(exclude_defaults=True)) - {"kind"}
        if extra := given.difference(kind.takes):
            raise ValueError(f"a scorer of the kind {self.kind} takes no `{min(extra)}`")
        if kind.needs and kind.needs not in given:
            raise ValueError(f"a scorer of the kind {self.kind} needs its `{kind.needs}`")
        kind.Options.model_validate(self.options)
        return self


class RescoringSettings(Settings):
    """Reranking n-best lists."""

    scorers: list[ScorerSettings] = Field(
        [ScorerSettings.model_construct(kind="rnnlm")],
        min_length=1,
        description="What scores the hypotheses.",
    )
    nbest: int = Field(1000, ge=1, le=10_000, description="Size of the lists that are reranked.")
    optimiser: OptimiserSettings = Field(
        OptimiserSettings(),
        description="The one further optimisation. Its weights are the mean of its folds' weights.",
    )
