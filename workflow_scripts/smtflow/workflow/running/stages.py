"""The stages of a run as users see them, and how far each has come."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from smtflow.systems.steps.kinds import KINDS
from smtflow.systems.steps.kinds.kind import Stage

STAGES = {
    str(stage): f"^({'|'.join(name for name, kind in KINDS.items() if kind.stage == stage)})$"
    for stage in Stage
}
"""Maps each stage, in the order of a run, to a pattern that matches its kinds of step."""


def stage_of(rule: str) -> str | None:
    """Gives None for a rule that only moves lines. A module's rules may have a prefix."""
    name = rule.removesuffix("_part")
    while name and name not in KINDS:
        name = name.partition("_")[2]
    stage = KINDS[name].stage if name else None
    return str(stage) if stage else None


@dataclass
class Tally:
    totals: Counter[str] = field(default_factory=Counter)
    done: Counter[str] = field(default_factory=Counter)
    running: dict[int, str] = field(default_factory=dict)
    """Each job's rule."""

    def plan(self, jobs_by_rule: Mapping[str, int]) -> None:
        for rule, count in jobs_by_rule.items():
            if stage := stage_of(rule):
                self.totals[stage] += count

    def start(self, job: int, rule: str) -> str | None:
        """Returns the job's stage, if it is the first of that."""
        stage = stage_of(rule)
        is_first = stage and not (self.done[stage] or self.rules_running(stage))
        self.running[job] = rule
        return stage if is_first else None

    def end(self, job: int, has_succeeded: bool) -> None:
        if stage := stage_of(self.running.pop(job, "")):
            self.done[stage] += has_succeeded

    def rules_running(self, stage: str) -> list[str]:
        return [rule for rule in list(self.running.values()) if stage_of(rule) == stage]
