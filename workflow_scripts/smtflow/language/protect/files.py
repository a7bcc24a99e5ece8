"""A protected test set, as the workflow's steps pass it on."""

from pathlib import Path

from pydantic import TypeAdapter

from smtflow.base.io.files import atomic_output, read_json, write_json, write_lines
from smtflow.language.protect.lines import Line, cased_of, pieces_of

TOKENS, CASED = "tokens", "cased"
_LINES = "lines.json"


def write_protected(folder: Path, lines: list[Line]) -> None:
    with atomic_output(folder) as partial:
        pieces = [piece for line in lines for piece in pieces_of(line)]
        write_lines(partial / TOKENS, pieces)
        write_lines(partial / CASED, map(cased_of, pieces))
        write_json(partial / _LINES, TypeAdapter(list[Line]).dump_python(lines, mode="json"))


def read_protected(folder: Path) -> list[Line]:
    return TypeAdapter(list[Line]).validate_python(read_json(folder / _LINES))
