"""The steps in which Moses or Travatar stands in for a builtin engine, and their checks."""

from dataclasses import dataclass
from typing import Any

from smtflow.config.engines import installation_name
from smtflow.config.experiment import Experiment
from smtflow.config.system import System
from smtflow.engines.programs import Programs
from smtflow.errors import InputError
from smtflow.plan.data import Corpora
from smtflow.plan.steps import File


@dataclass(frozen=True)
class OutsideEngine:
    corpora: Corpora
    system: System

    @property
    def options(self) -> dict[str, Any]:
        """For `smtflow tune` and `smtflow decode`."""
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


def check_engines(config: Experiment) -> None:
    """Refuse missing programs, and settings that they cannot honour, before any job starts."""
    needed: dict[str, list[str]] = {"moses": [], "travatar": [], "mgiza": []}
    aligners = [config.alignment] if config.data.gold_alignment else []
    for name, system in config.systems.items():
        aligners.append(system.alignment)
        if system.engine != "builtin":
            try:
                needed[installation_name(system.engine)] += _checked_programs(system)
            except InputError as error:
                raise InputError(error.problem, error.remedy, f"systems.{name}") from None
    for aligner in [aligner for aligner in aligners if aligner.engine == "mgiza"]:
        from smtflow.engines import mgiza

        mgiza.check_settings(aligner)
        needed["mgiza"] = mgiza.required_programs()
    for name, programs in needed.items():
        if programs and (installation := config.engines.of(name)):
            Programs(name, installation).require(programs)


def _checked_programs(system: System) -> list[str]:
    if system.engine == "travatar":
        from smtflow.engines import travatar

        travatar.check_settings(system.tree.extraction, system.tree.search)
        return travatar.required_programs()
    from smtflow.engines import moses

    model = system.hiero if system.decoder == "hiero" else system.phrase
    moses.check_settings(system.decoder, system.engine, model.extraction, model.search)
    return moses.required_programs(system.decoder, system.engine)
