"""Training a feature's model."""

from pathlib import Path
from typing import Any

from smtflow.base.config.features import FeatureSettings
from smtflow.base.config.lm import LmSettings
from smtflow.base.formats.classes import read_classes
from smtflow.base.formats.model_file import write_model
from smtflow.base.io.files import atomic_output, remove
from smtflow.base.io.folders import require_replaceable
from smtflow.base.running.memory import Memory
from smtflow.stages.features import interface
from smtflow.stages.features.interface import Description, TrainingText
from smtflow.stages.lm.train import train_language_model

_BYTES_PER_CLASSED_WORD = 500


def train_feature(
    text: TrainingText,
    output: Path,
    settings: FeatureSettings,
    classes: tuple[Path | None, Path | None] = (None, None),
    threads: int = 1,
    memory_mb: int | None = None,
) -> dict[str, Any]:
    """Write the feature's folder. `classes` are those of the source and of the target."""
    require_replaceable(output, interface.DESCRIPTION_FILE, "feature")
    source, target = (list(read_classes(path).items()) if path else [] for path in classes)
    description = Description(settings.kind, source, target)
    held_bytes = _BYTES_PER_CLASSED_WORD * (len(source) + len(target))
    limit = Memory(output, memory_mb, threads).less(held_bytes)
    with atomic_output(output) as folder:
        folder.mkdir()
        events, model = folder / "events", folder / interface.LM_FILE
        kind = interface.kind_of(settings.kind)
        kind.write_events(text, description, Memory(output, limit, threads), events)
        counts = train_language_model(
            [events], model, LmSettings(order=settings.order), threads, limit
        )
        events.unlink()
        path = folder / interface.DESCRIPTION_FILE
        write_model(path, interface.KIND, interface.VERSION, vars(description), {})
        remove(output)
    return counts
