from smtflow.base.config.alignment import AlignmentSettings
from smtflow.systems.steps.step import File
from smtflow.systems.steps.steps import Steps
from smtflow.systems.training.alignment import Aligner


def aligned(
    steps: Steps, source: File, target: File, settings: AlignmentSettings, seed: int
) -> File:
    return Aligner(steps, settings, seed).links(source, target)
