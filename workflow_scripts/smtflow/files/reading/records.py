"""Tables that are no delimited text: JSON lines, Parquet and xlsx. Each gives numbered rows."""

import logging
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import IO, Any

from smtflow.base.errors import InputError
from smtflow.base.io.files import parse_json
from smtflow.files.reading.columns import SAMPLE_ROWS, Row

logger = logging.getLogger(__name__)

_DEEPEST = 8
_LARGEST_STRING_TABLE_MB = 300


def json_rows(lines: Iterable[str], origin: str) -> Iterator[Row]:
    def records() -> Iterator[tuple[int, Any]]:
        for number, line in enumerate(lines, 1):
            try:
                record = parse_json(line) if line.strip() else None
            except ValueError as error:
                problem = f"is not JSON ({getattr(error, 'msg', error)})"
                raise InputError(problem, "Give one object on each line.", origin, number) from None
            if isinstance(record, dict):
                yield number, record
            elif line.strip():
                raise InputError("is no JSON object", "Give one on each line.", origin, number)

    return _with_headings(records())


def parquet_rows(stream: IO[bytes], origin: str) -> Iterator[Row]:
    try:
        import pyarrow.parquet
    except ImportError:
        remedy = "Install its reader with `pip install pyarrow`."
        raise InputError("is a Parquet file", remedy, origin) from None
    with _naming_damage("Parquet", origin):
        batches = pyarrow.parquet.ParquetFile(stream).iter_batches(1000, use_threads=False)
        yield from _with_headings(
            enumerate(chain.from_iterable(map(pyarrow.RecordBatch.to_pylist, batches)), 1)
        )


def xlsx_rows(stream: IO[bytes], sheet: str | None, origin: str) -> Iterator[Row]:
    """A formula gives the value that the spreadsheet last showed."""
    import openpyxl
    from openpyxl.cell.cell import ERROR_CODES
    from openpyxl.utils.escape import unescape
    from openpyxl.xml.constants import MAX_ROW

    with _naming_damage("xlsx", origin):
        sizes = (
            part.file_size
            for part in zipfile.ZipFile(stream).infolist()
            if "/worksheets/" not in part.filename
        )
        if max(sizes) > _LARGEST_STRING_TABLE_MB << 20:
            raise InputError(
                f"holds over {_LARGEST_STRING_TABLE_MB} MB of text", "Save it as CSV.", origin
            )
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        if sheet is None:
            # A hidden sheet is not meant, nor one of notes beside one with several columns.
            shown = [each for each in book.worksheets if each.sheet_state == "visible"]
            widths = {
                each.title: max(
                    (sum(map(bool, row)) for row in islice(each.values, SAMPLE_ROWS)), default=0
                )
                for each in shown
            }
            filled = [title for title in widths if widths[title] > 1] or list(
                filter(widths.get, widths)
            )
            sheet = filled[0] if len(filled) == 1 else None
        if sheet not in book.sheetnames:
            remedy = f"Set `member` to one of: {', '.join(book.sheetnames)}"
            raise InputError("has no clear sheet to read", remedy, origin)
        # Some programs write a wrong size, to which the rows would be cut.
        book[sheet].reset_dimensions()
        for number, values in enumerate(book[sheet].values, 1):
            if number > MAX_ROW:
                raise ValueError("it has more rows than a sheet can")
            yield (
                number,
                ["" if value in (None, *ERROR_CODES) else unescape(str(value)) for value in values],
            )


@contextmanager
def _naming_damage(kind: str, origin: str) -> Iterator[None]:
    """These libraries raise whatever their parts do."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"is a damaged {kind} file ({error!s:.80})", "Export it again.", origin
        ) from None


def _with_headings(records: Iterator[tuple[int, Any]]) -> Iterator[Row]:
    flat = ((number, dict(_cells(record))) for number, record in records)
    sample = list(islice(flat, SAMPLE_ROWS))
    headings = list(dict.fromkeys(key for _, cells in sample for key in cells))
    yield 0, headings
    for number, cells in chain(sample, flat):
        yield number, [cells.get(heading, "") for heading in headings]


def _cells(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    """`{"translation": {"de": ...}}` has the heading `translation.de`."""
    if isinstance(value, dict) and all(
        isinstance(value.get(key), list) for key in ("language", "translation")
    ):
        # Hugging Face's form for languages that vary from row to row.
        value = dict(zip(map(str, value["language"]), value["translation"], strict=False))
    if isinstance(value, list) and value and all(isinstance(item, tuple) for item in value):
        value = {_text(key): item for key, item in value}  # Parquet's map.
    if not isinstance(value, dict | list):
        yield ".".join(path), "" if value is None else _text(value)
    elif len(path) < _DEEPEST:
        for key, item in value.items() if isinstance(value, dict) else enumerate(value[:100], 1):
            yield from _cells(item, (*path, str(key)))


def _text(value: Any) -> str:
    """Some programs store Parquet's strings as bytes."""
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
