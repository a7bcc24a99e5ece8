"""Opening a model's memory, with whatever its files allow."""

import logging
from collections.abc import Container
from functools import partial
from pathlib import Path

from smtflow.base.config.corpora import side_name
from smtflow.base.config.learning import LearntWeights
from smtflow.base.config.model import DEV_SET
from smtflow.base.errors import InputError, blaming_the_model
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.base.io.files import read_json, read_parallel, split_tokens
from smtflow.files.memory.store import Store
from smtflow.language.tokens.pieces import LONGEST_PIECE
from smtflow.runtime.ensemble import Ensemble
from smtflow.runtime.memory.bank import Bank, Tokenising
from smtflow.runtime.memory.memory import Memory
from smtflow.runtime.model_text import ModelText
from smtflow.stages.memory.lexicon import Lexicon

logger = logging.getLogger(__name__)

_TRANSLATIONS_TO_ALIGN_BY = 20


def open_memory(
    text: ModelText, ensemble: Ensemble, corrections: Path | None, left_out: Container[str] = ()
) -> Memory:
    """The model's own pairs whose source tokens are `left_out` give no near matches."""
    folder, manifest = text.folder, text.folder.manifest
    with blaming_the_model():
        lexicon = Lexicon.load(folder / manifest.lexicon) if manifest.lexicon else _counted(folder)
        path = folder / manifest.learning if manifest.learning else None
        weights = LearntWeights.check(read_json(path), str(path)) if path else LearntWeights()
    lexicon_for = (lambda _: lexicon) if manifest.lexicon else partial(_by_translating, ensemble)
    tokenising = Tokenising(text.source, text.target, lexicon_for)
    memory = Memory(tokenising, lexicon, weights)
    if manifest.memory:
        memory.own = Bank(Store(folder / manifest.memory, "ro"), tokenising, left_out)
    if corrections is not None:
        require_outside(folder.folder, corrections)
        memory.corrections = Bank(Store(corrections), tokenising)
        _tell_limits(folder, ensemble)
    return memory


def require_outside(model: Path, corrections: Path | None) -> None:
    if corrections and corrections.resolve().is_relative_to(model.resolve()):
        problem = "is inside the model's folder, which training replaces"
        raise InputError(problem, "Keep your corrections elsewhere.", corrections)


def _tell_limits(folder: ModelFolder, ensemble: Ensemble) -> None:
    if names := [each.name for each in ensemble.needed.values() if not each.takes_hints]:
        message = (
            "note: %s learns whole sentences only. Phrases need a phrase-based or Hiero system."
        )
        logger.warning(message, " and ".join(names))
    if len(names) < len(ensemble.needed) and not folder.manifest.lexicon:
        message = "note: the model has no aligner, so phrases carry over less well. %s"
        logger.warning(message, "Train it again for that.")


def _counted(folder: ModelFolder) -> Lexicon:
    """Without a lexicon, the dev set still tells which words are common."""
    languages = folder.manifest.source_language, folder.manifest.target_language
    paths = [folder.folder / DEV_SET / side_name("tokens", language) for language in languages]
    rows = read_parallel(*paths) if all(map(Path.is_file, paths)) else ()
    return Lexicon.of((split_tokens(source), split_tokens(target), ()) for source, target in rows)


def _by_translating(ensemble: Ensemble, line: str) -> Lexicon:
    """Without a lexicon, the links of the model's own translations stand in for it."""
    member = next((each for each in ensemble.needed.values() if each.takes_hints), None)
    words = split_tokens(line)
    if member is None or len(words) > LONGEST_PIECE or "⟦" in line:
        return Lexicon.of([])
    (candidates,) = member.candidates([line], _TRANSLATIONS_TO_ALIGN_BY, 1, True)
    return Lexicon.of((words, split_tokens(each.text), each.links) for each in candidates)
