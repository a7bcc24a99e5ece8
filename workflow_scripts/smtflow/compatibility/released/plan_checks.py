import warnings
from typing import Any

from smtflow.workflow.plan import checks


class Checks:
    """Left to the rule `check_inputs`; a Snakefile that still calls this needs nothing from it."""

    def go_first(self, scheduler: object) -> None:
        self.summarise()

    def summarise(self) -> None:
        warnings.warn("The rule `check_inputs` replaces this.", DeprecationWarning, 2)


def logs_with_notes(plan: Any) -> list[str]:
    return checks.logs_with_notes(plan.steps, plan.checks)
