"""Word alignment by MGIZA, with word classes by mkcls."""

from smtflow.base.config.alignment import AlignerSettings
from smtflow.base.errors import InputError


def required_programs() -> list[str]:
    return ["mkcls", "snt2cooc", "mgiza"]


def check_settings(settings: AlignerSettings) -> None:
    """Each model starts from the one before, and only the HMM reads the word classes."""
    if min(settings.ibm_iterations) < 0 or min(settings.ibm_iterations[:2]) == 0:
        raise InputError(
            f"`alignment.ibm_iterations` is {list(settings.ibm_iterations)}",
            "For MGIZA, give IBM 1 and the HMM at least one iteration, and the others 0 or more.",
        )
