from dataclasses import replace

from smtflow.systems.components.rescoring import PlannedScorer
from smtflow.systems.components.single import SingleSystem
from smtflow.systems.components.training import Training


def planned_scorers(training: Training) -> list[PlannedScorer]:
    system = training.system.model_copy(update={"rescore": True})
    return SingleSystem(replace(training, system=system)).scorers
