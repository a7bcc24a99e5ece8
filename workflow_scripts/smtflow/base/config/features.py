from typing import Literal, Self

from pydantic import Field, model_validator

from smtflow.base.config.base import Settings
from smtflow.base.config.lm import MAX_ORDER


class FeatureSettings(Settings):
    """A further feature of a decoder."""

    kind: Literal["class_lm", "osm"] = Field(
        description="An n-gram model of the target's word classes; or an operation sequence "
        "model, which needs the phrase-based decoder."
    )
    order: int = Field(5, ge=1, le=MAX_ORDER, description="Length of the longest n-grams.")
    classes: int | None = Field(
        None, ge=1, le=4096, description="Number of word classes. Without it, `osm` reads words."
    )

    @model_validator(mode="after")
    def _require_classes(self) -> Self:
        if self.kind == "class_lm" and self.classes is None:
            raise ValueError("class_lm needs a number of `classes`, such as 200")
        return self

    @property
    def reads_source(self) -> bool:
        return self.kind != "class_lm"
