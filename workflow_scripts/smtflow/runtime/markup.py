"""Translating whole documents."""

from collections.abc import Callable, Sequence

from smtflow.base.errors import InputError
from smtflow.files.documents.passages import Passage, split_document
from smtflow.language.segments import Segment
from smtflow.runtime.projection import with_tags
from smtflow.runtime.results import Translation


def require_markup(name: str) -> None:
    if name != "html":
        raise InputError(f"there is no markup {name!r}", "Use html, which serves for XML too.")


def translate_documents(
    translate: Callable[[Sequence[Segment]], list[Translation]],
    documents: Sequence[str],
    markup: str,
    lines_apart: bool,
) -> list[str]:
    require_markup(markup)
    split = [list(split_document(document, lines_apart)) for document in documents]
    best = iter(translate([part for parts in split for part in parts if isinstance(part, Passage)]))
    return [
        "".join(part if isinstance(part, str) else with_tags(part, next(best)) for part in parts)
        for parts in split
    ]
