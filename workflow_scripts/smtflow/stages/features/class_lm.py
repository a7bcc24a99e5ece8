"""An n-gram model of word classes (Wuebker et al. 2013). It sees further than one of words."""

from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, split_tokens, write_lines
from smtflow.base.running.memory import Memory
from smtflow.stages.features.interface import Description, TrainingText
from smtflow.stages.lm.model import LanguageModel

_NO_CLASS = "?"  # As in native/lm/word_classes.hpp.


def write_events(
    text: TrainingText, description: Description, memory: Memory, output: Path
) -> None:
    if not description.target_classes:
        raise InputError("a class LM needs word classes", "Give --target-classes.")
    labels = {word: str(label) for word, label in description.target_classes}
    sentences = map(split_tokens, read_lines(text.target))
    write_lines(output, (" ".join([labels.get(w, _NO_CLASS) for w in each]) for each in sentences))


def function(model: LanguageModel, description: Description) -> Any:
    return _native.features.ngrams(model.native, description.target_classes)
