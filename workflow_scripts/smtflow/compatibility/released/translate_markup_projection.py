from typing import Any

from smtflow.files.documents.passages import Passage
from smtflow.language.constraints import placeholder
from smtflow.language.protect.restore import restored
from smtflow.runtime import projection
from smtflow.runtime.results import Translation


def with_tags(passage: Any, translation: Translation) -> str:
    """`passage` is one of `translate.markup.passages`, with placeholders in its text."""
    plain = Passage(passage.text, elements=passage.elements, spellings=passage.spellings)
    written = projection.with_tags(plain, translation)
    lost = (each for each in map(placeholder, range(len(passage.kept))) if each not in written)
    return restored(written + "".join(lost), passage.kept).text
