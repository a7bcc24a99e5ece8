"""Where the outside programs that can stand in for the builtin engines are installed."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from smtflow.base.config.base import Settings

Engine = Literal["builtin", "moses", "moses2", "travatar"]
ENGINE_DECODERS = {
    "builtin": ("phrase", "hiero", "t2s", "f2s"),
    "moses": ("phrase", "hiero"),
    "moses2": ("phrase", "hiero"),
    "travatar": ("t2s", "f2s"),
}


class Installation(Settings):
    """A plain path stands for `{folder: PATH}`."""

    folder: str | None = Field(
        None,
        description="The folder that it was built or installed in; with an `image`, that folder "
        "inside it. Left out, the programs are on the image's PATH.",
    )
    image: str | None = Field(
        None, pattern=r"^[^-]", description="A container image that holds it."
    )
    runtime: Literal["apptainer", "singularity", "podman", "docker"] = Field(
        "apptainer", description="The program that runs the image."
    )

    @model_validator(mode="before")
    @classmethod
    def _wrap_a_path(cls, values: Any) -> Any:
        values = {"folder": values} if isinstance(values, str) else values
        folder = values.get("folder") if isinstance(values, dict) else None
        # A job in a container has another home folder than the user.
        if isinstance(folder, str) and folder.startswith("~/") and not values.get("image"):
            return values | {"folder": str(Path(folder).expanduser())}
        return values

    @model_validator(mode="after")
    def _require_a_place(self) -> Self:
        if not (self.folder or self.image):
            raise ValueError("name a `folder` or an `image`")
        return self


class Engines(Settings):
    moses: Installation | None = Field(None, description="For `engine: moses` and `moses2`.")
    travatar: Installation | None = Field(None, description="For `engine: travatar`.")
    mgiza: Installation | None = Field(None, description="For `alignment.engine: mgiza`.")

    def of(self, engine: str) -> Installation | None:
        installation: Installation | None = getattr(self, installation_name(engine))
        return installation


class EngineByDecoder(Settings):
    phrase: Literal["builtin", "moses", "moses2"] = Field(
        "builtin", description="For phrase-based systems, the pre-ordered ones too."
    )
    hiero: Literal["builtin", "moses", "moses2"] = Field("builtin", description="For Hiero.")
    t2s: Literal["builtin", "travatar"] = Field("builtin", description="For tree-to-string.")
    f2s: Literal["builtin", "travatar"] = Field("builtin", description="For forest-to-string.")


def installation_name(engine: str) -> str:
    """Its key under `engines`."""
    return "moses" if engine == "moses2" else engine
