"""Finding a decoder, a scorer or a combiner by the name that a config or a model gives it.

Ours are the modules of `components/decoders`, `scorers` and `combiners`, each with its class as
`COMPONENT`. Another package names its class in the entry points `smtflow.decoders` or
`smtflow.scorers`. So a model names only what its user has installed, and never code to import.
"""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from smtflow.base.config.base import suggest
from smtflow.base.errors import InputError


@cache
def builtin_names(role: str) -> list[str]:
    folder = Path(__file__).with_name("components") / f"{role}s"
    return sorted(file.stem for file in folder.glob("[a-z]*.py"))


@cache
def find(role: str, name: str) -> Any:
    """Returns the component. `components.interface` says what each role must provide."""
    if name in builtin_names(role):
        return import_module(f"{__package__}.components.{role}s.{name}").COMPONENT(name)
    from importlib.metadata import entry_points  # This reads all installed packages' metadata.

    others = entry_points(group=f"smtflow.{role}s")
    if name not in others.names:
        known = [*builtin_names(role), *sorted(others.names)]
        problem = f"there is no {role} {name!r}; {suggest(name, known)}"
        raise InputError(problem, "Correct the name, or install the package that has it.")
    return others[name].load()(name)


def checked_name(role: str, name: str) -> str:
    """Validates a setting that names a component."""
    try:
        find(role, name)
    except InputError as error:
        raise ValueError(error.problem) from None
    return name
