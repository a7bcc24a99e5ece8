"""The operation sequence model; native/features/operations.cpp defines the operations."""

from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.running.memory import Memory
from smtflow.stages.features.interface import Description, TrainingText
from smtflow.stages.lm.model import LanguageModel


def write_events(
    text: TrainingText, description: Description, memory: Memory, output: Path
) -> None:
    if text.source is None or text.alignment is None:
        problem = "an operation sequence model learns from aligned pairs"
        raise InputError(problem, "Give --source and --alignment.")
    _native.features.write_operations(
        text.source,
        text.target,
        text.alignment,
        description.source_classes,
        description.target_classes,
        memory.workspace(),
        memory.threads,
        output,
    )


def function(model: LanguageModel, description: Description) -> Any:
    classes = description.source_classes, description.target_classes
    return _native.features.operations(model.native, *classes)
