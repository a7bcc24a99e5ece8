from collections.abc import Callable, Sequence
from typing import Any


def translate_documents(
    translator: Any,
    documents: Sequence[str],
    markup: str = "html",
    threads: int = 1,
    lines_apart: bool = False,
    pause: Callable[[], None] | None = None,
) -> list[str]:
    return translator.translate(
        documents, threads, markup=markup, pause=pause, lines_apart=lines_apart
    )
