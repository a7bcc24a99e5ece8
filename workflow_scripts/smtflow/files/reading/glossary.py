"""Reading a glossary: a table of source terms and their translations."""

from collections.abc import Iterator
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.io.archives import entries
from smtflow.base.io.decoding import EntryText
from smtflow.files.reading.columns import Layout, named_columns
from smtflow.files.reading.tables import Table, table_rows

LONGEST_TERM = 200


def read_glossary(path: Path, languages: tuple[str, str]) -> dict[str, str]:
    """Without a header, the first two columns. Others may hold remarks."""
    terms: dict[str, str] = {}
    lines: dict[str, int] = {}
    for number, source, target in _rows(path, languages):
        if not (source and target):
            remedy = "Write the source term, a tab and its translation."
            raise InputError("has no two terms", remedy, path, number)
        if max(len(source), len(target)) > LONGEST_TERM:
            problem = f"has a term of over {LONGEST_TERM} characters"
            raise InputError(problem, "Shorten or remove it.", path, number)
        if terms.setdefault(source, target) != target:
            problem = f"translates {source!r} otherwise than line {lines[source]}"
            raise InputError(problem, "Keep one of the two.", path, number)
        lines.setdefault(source, number)
    return terms


def _rows(path: Path, languages: tuple[str, str]) -> Iterator[tuple[int, str, str]]:
    for entry in entries(path, None, str(path)):
        text, columns = EntryText(entry), None
        for number, row in table_rows(Table(str(path), text.lines, False, languages)):
            cells = [" ".join(cell.split()) for cell in row]
            if not any(cells):
                continue
            if columns is None:
                named = named_columns(Layout(str(path), languages), cells)
                columns = named or [0, 1]
                if named:
                    continue
            source, target = (cells[at] if at < len(cells) else "" for at in columns)
            yield number, source, target
