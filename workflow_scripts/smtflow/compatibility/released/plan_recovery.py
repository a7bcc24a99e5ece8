import warnings
from pathlib import Path

from smtflow.systems.steps.steps import Steps


def notice_replaced_inputs(steps: Steps, record: Path) -> None:
    warnings.warn("The rules' `digest` notices replaced inputs.", DeprecationWarning, 2)
