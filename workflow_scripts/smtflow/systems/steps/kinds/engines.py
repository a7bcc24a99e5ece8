"""The steps that train with MGIZA, Moses and Travatar."""

from smtflow.systems.steps.kinds.kind import Kind, Rate, Role, Sizes, Stage, inputs
from smtflow.systems.steps.kinds.loads import PACKED_SHARE
from smtflow.systems.steps.kinds.training import STREAMED_MB
from smtflow.systems.steps.resources import MOST_THREADS, Growth
from smtflow.systems.steps.step import Step

_MOSES_RATES = {"phrase": Rate(19, 14, 95), "hiero": Rate(100, 130, 650)}


def _conversion_rate(step: Step) -> Rate:
    """The model passes through two copies of its ARPA text."""
    hashed_size = 1 / PACKED_SHARE if step.values.get("packed") else 1
    return Rate(0.9, 0.15 * hashed_size, 3.5 * hashed_size)


def _converted_model(step: Step, sizes: Sizes) -> float:
    return 0.9 * sizes.of(step)


def _conversion(engine: str, version: int) -> Kind:
    return Kind(
        version, "lm", Growth(500, 1, limit=STREAMED_MB),
        command=f"{engine} convert-lm", stage=Stage.LANGUAGE_MODELS,
        keeps_to_memory=True,
        rate=_conversion_rate,
        models_mb=_converted_model,
    )  # fmt: skip


KINDS = {
    "mkcls": Kind(
        1, "text", Growth(500, 20, limit=8000),
        command="mgiza classes", stage=Stage.ALIGNING, role=Role.LONG,
        rate=Rate(0.05, 10),
    ),
    "align_with_mgiza": Kind(
        1, "source target", Growth(1000, 10),
        command="mgiza align", stage=Stage.ALIGNING,
        threads=MOST_THREADS,
        works_on=inputs("source", "target"),
        rate=Rate(0.46, 43, 10),
    ),
    "train_moses": Kind(
        1, "source target alignment", Growth(2000, 100, limit=16000),
        command="moses train", stage=Stage.EXTRACTING, role=Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        rate=lambda step: _MOSES_RATES[step.values["decoder"]],
    ),
    "convert_lm_for_moses": _conversion("moses", 1),
    # The extractor's memory follows its worst sentence, whatever --memory-mb says.
    "train_travatar": Kind(
        1, "trees target alignment", Growth(6000, 50, limit=16000),
        command="travatar train", stage=Stage.EXTRACTING, role=Role.LONG,
        threads=MOST_THREADS, keeps_to_memory=True,
        rate=Rate(56, 110, 130),
    ),
    "convert_lm_for_travatar": _conversion("travatar", 2),
}  # fmt: skip
