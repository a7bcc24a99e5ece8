"""TSV and CSV files as spreadsheets write them: with a title, a header or quoted cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from smtflow.base.errors import InputError
from smtflow.base.io.decoding import LONGEST_LINE
from smtflow.files.reading.columns import SAMPLE_ROWS, SENTENCE_END, Layout, Row, take_columns

_CELL_LINES = 50


@dataclass(frozen=True)
class Table:
    origin: str
    read_lines: Callable[[], Iterator[str]]
    """Starts anew on each call: the dialect is settled before any row is read."""
    is_csv: bool
    languages: Sequence[str]
    columns: Sequence[int | str] = ()
    header: bool | None = None


def read_table(table: Table) -> Iterator[list[str]]:
    """Each row's cells for the table's languages. Blank rows stay, except at the end."""
    return take_columns(
        Layout(table.origin, table.languages, table.columns, table.header), table_rows(table)
    )


def table_rows(table: Table) -> Iterator[Row]:
    head = list(islice(table.read_lines(), SAMPLE_ROWS))
    declared = re.fullmatch('sep=([^"])', head[0]) if head else None
    is_misnamed = len(table.languages) > 1 and not any("\t" in line for line in head)
    guess = _guess_delimiter(head) if table.is_csv or is_misnamed else "\t"
    delimiter = declared[1] if declared else guess
    if delimiter == "," and not declared and not table.columns and _is_prose(head):
        if len(table.languages) > 1:
            problem = "holds one language only: its commas are those of its sentences"
            raise InputError(problem, "List a file for each language under `files`.", table.origin)
        delimiter = "\t"
    if len(table.languages) == 1 and not declared and _has_one_column(delimiter, head):
        delimiter = "\t"  # It has one column, and that separator belongs to a sentence.
    skipped = 1 if declared else 0
    lines = islice(table.read_lines(), skipped, None)
    if delimiter == "\t" and not _uses_quoting(islice(table.read_lines(), skipped, None)):
        yield from enumerate((line.split("\t") for line in lines), skipped + 1)
        return
    csv.field_size_limit(LONGEST_LINE)
    reader = csv.reader(
        (f"{line}\n" for line in lines), delimiter=delimiter, strict=True, skipinitialspace=True
    )
    number = skipped + 1
    try:
        for cells in reader:
            yield number, cells
            number = skipped + reader.line_num + 1
    except csv.Error:
        raise InputError(
            "has a quoted cell that is not closed properly, or is endless",
            'Put the whole cell in quotes, and write each " inside it twice.',
            table.origin,
            number,
        ) from None


def _guess_delimiter(lines: list[str]) -> str:
    """The separator that gives the most rows of one width; a comma only if no other does."""

    def regular_rows(delimiter: str) -> int:
        widths = Counter(map(len, csv.reader(lines, delimiter=delimiter, skipinitialspace=True)))
        return max((count for width, count in widths.items() if width > 1), default=0)

    csv.field_size_limit(LONGEST_LINE)
    return max("\t;,|", key=regular_rows)


def _has_one_column(delimiter: str, lines: list[str]) -> bool:
    """After its titles, nearly every row of a wider table has several cells."""
    csv.field_size_limit(LONGEST_LINE)
    rows = csv.reader(filter(str.strip, lines), delimiter=delimiter, skipinitialspace=True)
    several = [len(cells) > 1 for cells in rows]
    body = several[several.index(True) :] if any(several) else []
    return len(body) < min(2, len(several)) or sum(body) < 0.8 * len(body)


def _is_prose(lines: list[str]) -> bool:
    """Most lines with a comma have a space after each, and a stop only after the last."""
    cut = [line.split(",") for line in lines if "," in line]
    prose = sum(
        all(part[:1] == " " for part in parts[1:])
        and not SENTENCE_END.search(parts[0])
        and bool(SENTENCE_END.search(parts[-1]))
        for parts in cut
    )
    return 2 * prose > len(cut)


def _uses_quoting(lines: Iterable[str]) -> bool:
    """Tell a spreadsheet's quoted cells from sentences that happen to be in quotes.

    Every quote in the file must obey the CSV rules, and the quotes must have a reason: a cell
    that needs them, or a file that quotes every row.
    """
    cell = r'(?:"(?:[^"]|"")*+"|[^"\t\n]*+)'
    record = re.compile(rf"{cell}(?:\t{cell})*+")
    needed, every_row = False, True
    lines = iter(lines)
    for text in lines:
        if '"' not in text:
            every_row &= not text.strip()
            continue
        for _ in range(_CELL_LINES):
            if text.count('"') % 2:
                text += "\n" + next(lines, "")
        if not record.fullmatch(text):
            return False
        quoted = re.findall(r'"((?:[^"]|"")*+)"', text)
        needed |= any(re.search('["\t\n,]', content) for content in quoted)
    return needed or every_row
