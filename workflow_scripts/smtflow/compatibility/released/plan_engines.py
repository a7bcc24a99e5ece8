from dataclasses import dataclass
from typing import Any

from smtflow.base.config.engines import installation_name
from smtflow.systems.config.system import System
from smtflow.systems.steps.step import File
from smtflow.systems.training.data import Corpora


@dataclass(frozen=True)
class OutsideEngine:
    corpora: Corpora
    system: System

    @property
    def options(self) -> dict[str, Any]:
        """The options of `smtflow tune` and `smtflow decode`."""
        engine = self.system.engine
        return {"engine": engine, "installation": self.corpora.config.engines.of(engine)}

    def table(self, direction: str, source: File, target: File, alignment: File) -> File:
        system, options = self.system, self.options
        if system.engine == "travatar":
            del options["engine"]
        else:
            options["decoder"] = system.decoder
        return self.corpora.steps.add(
            f"train_{installation_name(system.engine)}",
            f"{system.engine}-{direction}",
            source,
            target,
            alignment,
            settings=system.model.extraction,
            **options,
        )

    def language_model(self, language: str, model: File) -> File:
        name, installation = installation_name(self.system.engine), self.options["installation"]
        label = f"lm-{name}-{language}.bin"
        return self.corpora.steps.add(
            f"convert_lm_for_{name}",
            label,
            model,
            installation=installation,
            packed=self.system.lm.packed,
        )
