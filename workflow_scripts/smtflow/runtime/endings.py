"""Marks that a translation must take from its source, and never from the model."""

import re
import unicodedata

from smtflow.base.codes import base_language
from smtflow.language.constraints import ARGUMENT
from smtflow.language.protect.lines import Cell
from smtflow.language.tokens.spacing import is_unspaced, unmarked

_MARKS = re.compile(r"[.,;:!?]+")
_ALIKE = str.maketrans("。।۔։።،、؛؟", ".....,,;?")
_STRAY_ACCELERATOR = re.compile(r"[_~&](?=\w|$)")


def _plain(token: str) -> str:
    return unicodedata.normalize("NFKC", unmarked(token)).translate(_ALIKE)


def with_ending(tokens: list[str], ending: str | None, language: str) -> list[str]:
    """Ends the tokens in the source's mark, as the target's script writes it, or in none."""
    if ending is None:
        return tokens
    words = len(tokens)
    while words > 1 and _MARKS.fullmatch(_plain(tokens[words - 1])):
        words -= 1
    if not words or (ending and not (tokens[words - 1][-1].isalnum() or words < len(tokens))):
        return tokens + [ending] * (bool(words) and _needs_mark(tokens[-1], ending))
    body, wanted = tokens[:words], _plain(ending)
    if wanted == "." and body[-1].endswith("."):  # An abbreviation has its own stop.
        return body
    if wanted == "?" and base_language(language) == "el":
        wanted = ending = ";"
    if wanted != "..." and (same := [each for each in tokens[words:] if _plain(each) == wanted]):
        return [*body, same[-1]]
    is_other_script = is_unspaced(body[-1]) or not all(
        map(str.isascii, map(unmarked, tokens[words:]))
    )
    if ending and wanted not in ("...", ":") and is_other_script:
        return tokens
    return body + [ending if wanted == "..." else wanted] * bool(ending)


def _needs_mark(last: str, ending: str) -> bool:
    """A stop may stand inside a closing quote, but not inside a protected span or a bracket."""
    return last.endswith(("⟫", ")", "]", "%")) or (last.endswith(".") and _plain(ending) != ".")


def without_strays(tokens: list[str], cell: Cell) -> list[str]:
    """Drops the arguments, percent signs and accelerators that only the model has brought.

    A program would crash on the first two.
    """
    source = " ".join(sentence.cased for sentence in cell.sentences)
    is_format = "%" not in source and any(span.is_argument for span in cell.kept)

    def cleaned(token: str) -> str:
        if ARGUMENT.search(token.lower()) or (is_format and "%" in token):
            return ""
        if (mark := _STRAY_ACCELERATOR.search(token)) and mark[0] not in source:
            is_symbol = mark[0] == "&" and (token.isupper() or token == "&")
            return token if is_symbol else unmarked(token.replace(mark[0], "")).strip("￭")
        return token

    return list(filter(None, map(cleaned, tokens)))
