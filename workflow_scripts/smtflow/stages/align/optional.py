"""The aligners that need a library which not every platform has."""

from importlib.util import find_spec

from smtflow.base.errors import InputError


def require_thot(model: str) -> None:
    if model != "bayesian" and find_spec("thot") is None:
        problem = f"{model} needs the library sil-thot, which is not installed"
        remedy = "Run `pip install sil-thot`, or use the model bayesian."
        raise InputError(problem, remedy, "alignment.model")
