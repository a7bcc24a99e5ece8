"""A user's own program. A model folder knows only its number, and never names a program to run."""

import shlex
from typing import Any

from smtflow.base.config.model import ScorerEntry
from smtflow.base.errors import InputError
from smtflow.systems.components.interface import Opening
from smtflow.systems.components.scorers import ScorerKind
from smtflow.systems.components.training import Training
from smtflow.systems.config.rescoring import ScorerSettings
from smtflow.systems.steps.step import File
from smtflow.systems.steps.steps import Steps


class Command(ScorerKind):
    takes, needs = ("command",), "command"

    def plan(self, training: Training, settings: ScorerSettings) -> None:
        return None

    def plan_scores(
        self, steps: Steps, label: str, settings: ScorerSettings, model: File | None, **job: Any
    ) -> File:
        files, command = (job.pop("source"), job.pop("lists")), shlex.join(settings.command)
        return steps.add("score_by_command", label, *files, command=command, **job)

    def open(self, entry: ScorerEntry, opening: Opening) -> Any:
        from smtflow.stages.rescore.command import CommandScorer

        commands, number = opening.scorer_commands, entry.command or 0
        if number >= len(commands) or not commands[number]:
            remedy = (
                "Name each with --scorer-command: the members' in the order of the config, "
                "then the combination's."
            )
            raise InputError("is rescored by programs of your own", remedy, opening.folder.folder)
        return CommandScorer(commands[number])


COMPONENT = Command
