from collections.abc import Callable, Iterable
from pathlib import Path

from smtflow.files.corpora.corpus import write_cased
from smtflow.language.tokens import tokenise
from smtflow.language.tokens.casing import Casing


def write_tokens(
    split: Callable[[str], str], lines: Iterable[str], cased: Path, tokens: Path, threads: int
) -> int:
    return write_cased(tokenise.map_lines(split, lines, threads), cased, tokens, Casing())
