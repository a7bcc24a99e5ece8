"""A table as plain data, from which every format is written."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from smtflow.base.io.files import read_json, write_json


@dataclass(frozen=True)
class Cell:
    text: str
    bold: bool = False
    value: float | None = None
    """The number that the text shows, if it shows one."""


GAP = Cell("–")


@dataclass(frozen=True)
class Table:
    """All its text is plain, and may come from the user: escape it for the format at hand."""

    name: str
    """The stem of its files."""
    kind: Literal["paper", "scores", "detail"]
    title: str
    header: list[str]
    rows: list[list[Cell]]
    notes: list[str] = field(default_factory=list)

    def numeric_columns(self) -> list[bool]:
        """Gaps alone stand for numbers that were not measured."""
        columns = ([row[column] for row in self.rows] for column in range(len(self.header)))
        return [
            any(cell.value is not None for cell in cells) or set(cells) == {GAP}
            for cells in columns
        ]


def store_tables(path: Path, tables: Sequence[Table]) -> None:
    write_json(path, [asdict(table) for table in tables])


def read_tables(path: Path) -> list[Table]:
    """Read tables/tables.json."""
    return [
        Table(**table | {"rows": [[Cell(**cell) for cell in row] for row in table["rows"]]})
        for table in read_json(path)
    ]
