from typing import Any

from smtflow.files.documents.passages import Passage
from smtflow.language.constraints import placeholder
from smtflow.language.protect.restore import restored
from smtflow.language.segments import Segment
from smtflow.runtime import projection
from smtflow.runtime.results import Translation


def with_tags(passage: Any, translation: Translation) -> str:
    """`passage` is one of `translate.markup.passages`, with placeholders in its text."""
    source = Segment(passage.text, elements=passage.elements)
    unit = Passage(
        source, target=projection.projected(source, translation), spellings=passage.spellings
    )
    written = unit.written(unit.escape)
    lost = (each for each in map(placeholder, range(len(passage.kept))) if each not in written)
    return restored(written + "".join(lost), passage.kept).text
