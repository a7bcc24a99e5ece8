"""Statistical machine translation, from raw parallel text to tuned systems.

What this module exports is the API, which docs/python-api.md describes. All else is internal.
Every job imports it, so it imports each name only when that is first used.
"""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING, Any

from smtflow.base.errors import InputError, InternalError, ModelError, ProgramError, StorageError

if TYPE_CHECKING:
    from smtflow.base.config.base import Settings
    from smtflow.base.formats.nbest import NBestList
    from smtflow.files.memory.store import Pair
    from smtflow.runtime.results import Match, Translation
    from smtflow.runtime.translator import Translator
    from smtflow.systems.components.decoders import DecoderKind
    from smtflow.systems.components.interface import TrainingJob
    from smtflow.systems.components.scorers import ScorerKind
    from smtflow.workflow.location import workflow_folder

__all__ = [
    "DecoderKind", "InputError", "InternalError", "Match", "ModelError", "NBestList", "Pair",
    "ProgramError", "ScorerKind", "Settings", "StorageError", "TrainingJob", "Translation",
    "Translator", "load", "workflow_folder",
]  # fmt: skip

_HOMES = {
    "DecoderKind": "systems.components.decoders",
    "Match": "runtime.results",
    "NBestList": "base.formats.nbest",
    "Pair": "files.memory.store",
    "ScorerKind": "systems.components.scorers",
    "Settings": "base.config.base",
    "TrainingJob": "systems.components.interface",
    "Translation": "runtime.results",
    "Translator": "runtime.translator",
    "workflow_folder": "workflow.location",
}


def load(
    model: str | PathLike[str],
    *,
    parser_command: Sequence[str] | None = None,
    engines: Mapping[str, str | Mapping[str, str]] | None = None,
    tokeniser_command: Sequence[str] | None = None,
    protect: bool | None = None,
    glossary: str | PathLike[str] | Mapping[str, str] | None = None,
    scorer_commands: Sequence[Sequence[str]] = (),
    memory: str | PathLike[str] | None = None,
) -> "Translator":
    """Open a model folder, such as results/demo/de-en/pbmt/model.

    `parser_command` is for a model that was trained on another parser's trees. `engines` is for
    one that was trained with Moses or Travatar, and is written as that section of a config.
    `tokeniser_command` is for one that was trained on another program's tokens. `protect` says
    whether addresses, numbers and the like are kept; by default as the model was built.
    `glossary` is a table of terms and their translations, or the path of one. `scorer_commands` are
    for a model whose lists your own programs rescore, in the order of its config. `memory` is
    the file of your corrections, which is made if it does not exist.
    """
    from smtflow.base.config.engines import Engines
    from smtflow.runtime.translator import Translator

    if any(isinstance(each, str) for each in (parser_command, tokeniser_command, *scorer_commands)):
        raise TypeError("give a command as a list of words, not one string")
    installations = Engines.check(dict(engines), "engines") if engines else None
    programs = parser_command, installations, tokeniser_command
    return Translator(model, *programs, protect, glossary, scorer_commands, memory)


class _ReleasedPaths:
    """Python asks this finder last, so it hears only of modules that do not exist."""

    @staticmethod
    def find_spec(name: str, *_: Any, **__: Any) -> Any:
        is_ours = name.startswith("smtflow.")
        return import_module("smtflow.compatibility").find_spec(name) if is_ours else None


sys.meta_path.append(_ReleasedPaths)

if not TYPE_CHECKING:  # A type checker would take any name for an attribute.

    def __getattr__(name: str) -> Any:
        if name in _HOMES:
            return getattr(import_module(f"smtflow.{_HOMES[name]}"), name)
        if not name.startswith("_") and _ReleasedPaths.find_spec(f"smtflow.{name}"):
            return import_module(f"smtflow.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
