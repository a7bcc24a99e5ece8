"""The folder that training writes. It holds no path, and decoding only reads it.

table.json         a `TableDescription`
table              Moses's phrase or rule table, as plain text in the order of `LC_ALL=C sort`
reordering-table   its reordering table, if any, likewise
probing/           in place of both, what CreateProbingPT makes of them for Moses2
"""

from pathlib import Path
from typing import Literal

from pydantic import Field

from smtflow.base.config.base import Settings
from smtflow.base.config.phrase import ReorderingModel
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_json

DESCRIPTION = "table.json"
TABLE = "table"
REORDERING_TABLE = "reordering-table"
PROBING = "probing"

REORDERING_TYPES = {"word": "wbe", "hierarchical": "hier"}


class TableDescription(Settings):
    format: Literal["smtflow-moses-table"] = "smtflow-moses-table"
    version: Literal[1] = 1
    decoder: Literal["phrase", "hiero"]
    storage: Literal["text", "probing"] = "text"
    reordering: ReorderingModel = "none"
    max_length: int = Field(20, ge=1)
    """The most words in a source phrase. Hiero rules have `search.max_span` instead."""
    sizes: dict[str, int] = Field(default_factory=dict)
    """The bytes in each file. Moses would take the start of a table for all of it."""

    @property
    def parts(self) -> list[str]:
        if self.storage == "probing":
            return [PROBING]
        return [TABLE] if self.reordering == "none" else [TABLE, REORDERING_TABLE]

    def measure(self, folder: Path) -> dict[str, int]:
        parts = [folder / name for name in self.parts]
        files = [file for part in parts for file in [part, *sorted(part.glob("*"))]]
        return {
            str(file.relative_to(folder)): file.stat().st_size for file in files if file.is_file()
        }


def read_description(folder: Path) -> TableDescription:
    path = folder / DESCRIPTION
    if not path.is_file():
        raise InputError("is not a Moses table", "Make one with `smtflow moses train`.", folder)
    description = TableDescription.check(read_json(path), str(path))
    found = description.measure(folder)
    for name, size in description.sizes.items():
        if found.get(name) != size:
            remedy = "Copy the whole folder again, or train again."
            raise InputError("is missing, cut short or changed", remedy, folder / name)
    return description


def require_new_folder(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError("already exists", "Remove it, or name a new folder.", folder)
