"""Moses and Travatar train and decode in place of a builtin decoder, with its settings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from smtflow.base.config.engines import ENGINE_DECODERS, Installation, installation_name
from smtflow.base.errors import InputError
from smtflow.base.running.memory import Memory
from smtflow.systems.components import language_models as ngram_models
from smtflow.systems.components.decoders import DecoderKind, Models
from smtflow.systems.components.training import Training
from smtflow.systems.config.experiment import Experiment
from smtflow.systems.config.system import System
from smtflow.systems.registry import find
from smtflow.systems.steps.kinds.decoding import DecodingCost
from smtflow.systems.steps.step import File

if TYPE_CHECKING:
    from smtflow.stages.decode.interface import Decoder

# These rates are of Moses2 and Travatar. That of T2S is a guess.
_COSTS = {
    "phrase": DecodingCost(180, 0.4, 4.1, 0.3),
    "hiero": DecodingCost(1650, 1, 2.5, 0.3, search_mb=9000),  # With one thread, 1,000 MB do.
    "t2s": DecodingCost(600, 0.8, 3.3, 0.5),
    "f2s": DecodingCost(1300, 0.8, 3.3, 0.5),
}


def plan(training: Training) -> tuple[Models[File], dict[str, Any]]:
    """Returns the decoder's files, and the options that its tuning and decoding take."""
    system, steps = training.system, training.steps
    kind: DecoderKind = find("decoder", system.decoder)
    if system.engine == "builtin":
        return kind.plan(training), {"cost": kind.cost}
    name, place = (
        installation_name(system.engine),
        training.corpora.config.engines.of(system.engine),
    )
    options = {"engine": system.engine, "installation": place}
    table = steps.add(
        f"train_{name}",
        f"{system.engine}-{training.direction}",
        *training.for_decoder("trees" if system.reads_trees else "tokens"),
        settings=system.model.extraction,
        **({"installation": place} if name == "travatar" else options | {"decoder": kind.name}),
    )
    label, packed = f"lm-{name}-{training.target}.bin", system.lm.packed
    models = [
        steps.add(f"convert_lm_for_{name}", label, model, installation=place, packed=packed)
        for model in ngram_models.plan(training)
    ]
    cost = replace(_COSTS[kind.name], input_size=kind.cost.input_size)
    return Models(table, models), options | {"cost": cost}


def load_decoder(
    kind: str,
    table: Path,
    language_models: Sequence[Path],
    search: Mapping[str, Any],
    engine: str = "builtin",
    installation: Installation | None = None,
    memory: Memory | None = None,
    features: Sequence[Path] = (),
) -> "Decoder":
    """An outside `engine` needs its `installation`, and a table and models made for it."""
    if engine == "builtin":
        return find("decoder", kind).open(Models(table, language_models, features), search, memory)
    if features:
        raise InputError("needs the builtin engine", "Leave it out.", features[0])
    if kind not in ENGINE_DECODERS.get(engine, ()):
        remedy = "Use moses or moses2 for phrase and hiero, or travatar for t2s and f2s."
        raise InputError(f"there is no engine {engine!r} for the decoder {kind!r}", remedy)
    if installation is None:
        raise InputError(f"the engine {engine} is not located", "Give its --installation.")
    if engine == "travatar":
        from smtflow.stages.engines.travatar.decoder import TravatarDecoder

        return TravatarDecoder(table, language_models, search, installation)
    from smtflow.stages.engines.moses.decoder import MosesDecoder

    return MosesDecoder(kind, engine, table, language_models, search, installation)


def check_engines(config: Experiment) -> None:
    """Refuses missing programs, and settings that they cannot honour, before any job starts."""
    from smtflow.stages.engines import mgiza
    from smtflow.stages.engines.programs import Programs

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
        mgiza.check_settings(aligner)
        needed["mgiza"] = mgiza.required_programs()
    for name, programs in needed.items():
        if programs and (installation := config.engines.of(name)):
            Programs(name, installation).require(programs)


def _checked_programs(system: System) -> list[str]:
    from smtflow.stages.engines import moses, travatar

    if system.engine == "travatar":
        travatar.check_settings(system.tree.extraction, system.tree.search)
        return travatar.required_programs()
    moses.check_settings(
        system.decoder, system.engine, system.model.extraction, system.model.search
    )
    return moses.required_programs(system.decoder, system.engine)
