"""The SQLite file in which the server keeps uploaded documents, and the edits to them."""

import secrets
import time
from dataclasses import dataclass
from typing import ClassVar

from starlette.exceptions import HTTPException

from smtflow.base.io.database import Database

MOST_DOCUMENTS = 100
DOCUMENT_DAYS = 90
RESULT_MINUTES = 30


@dataclass(frozen=True)
class Stored:
    name: str
    source: str
    target: str
    data: bytes


class Shelf(Database):
    """A document is the user's work, so none makes way for another. A result is only a download."""

    kind, application, version = "file of documents", b"SMTD", 1
    tables: ClassVar = {
        "documents": "id TEXT PRIMARY KEY, is_result INTEGER NOT NULL, expiry INTEGER NOT NULL, "
        "name TEXT NOT NULL, source TEXT NOT NULL, target TEXT NOT NULL, data BLOB NOT NULL",
        "edits": "document TEXT NOT NULL, number INTEGER NOT NULL, source TEXT NOT NULL, "
        "text TEXT NOT NULL, is_confirmed INTEGER NOT NULL, PRIMARY KEY (document, number)",
    }

    def add(self, document: Stored, is_result: bool = False) -> str:
        """Returns its address, which nobody can guess."""
        address = secrets.token_urlsafe(24)
        with self._writing():
            self._rows("DELETE FROM documents WHERE expiry < ?", time.time())
            same = "SELECT id FROM documents WHERE is_result = ? ORDER BY rowid DESC"
            for (surplus,) in self._rows(same, is_result)[MOST_DOCUMENTS - 1 :]:
                if not is_result:
                    problem = f"The server holds {MOST_DOCUMENTS} documents; delete one first"
                    raise HTTPException(507, problem)
                self._rows("DELETE FROM documents WHERE id = ?", surplus)
            self._drop_stray_edits()
            values = address, is_result, _expiry(is_result), *vars(document).values()
            self._rows("INSERT INTO documents VALUES (?, ?, ?, ?, ?, ?, ?)", *values)
        return address

    def require(self, address: str, is_result: bool = False) -> None:
        statement = "SELECT 1 FROM documents WHERE id = ? AND is_result = ? AND expiry >= ?"
        if not self._rows(statement, address, is_result, time.time()):
            raise HTTPException(404, "There is no such document, or it has expired")

    def document(self, address: str, is_result: bool = False) -> Stored:
        with self._lock:
            self.require(address, is_result)
            statement = "SELECT name, source, target, data FROM documents WHERE id = ?"
            return Stored(*self._rows(statement, address)[0])

    def edits(self, address: str) -> dict[int, tuple[str, str, bool]]:
        """Gives each edited segment's source, its text, and whether that is confirmed."""
        statement = "SELECT number, source, text, is_confirmed FROM edits WHERE document = ?"
        return {row[0]: (row[1], row[2], bool(row[3])) for row in self._rows(statement, address)}

    def edit(self, address: str, number: int, source: str, text: str, is_confirmed: bool) -> None:
        values = address, number, source, text, is_confirmed
        with self._writing():
            self._rows("REPLACE INTO edits VALUES (?, ?, ?, ?, ?)", *values)
            later = "UPDATE documents SET expiry = ?1 WHERE id = ?2 AND expiry < ?1"
            self._rows(later, _expiry(False), address)

    def remove(self, address: str) -> None:
        with self._writing():
            self._rows("DELETE FROM documents WHERE id = ?", address)
            self._drop_stray_edits()

    def _drop_stray_edits(self) -> None:
        self._rows("DELETE FROM edits WHERE document NOT IN (SELECT id FROM documents)")


def _expiry(is_result: bool) -> int:
    """It is a whole day for a document, so that most edits need not write its row anew."""
    if is_result:
        return int(time.time()) + 60 * RESULT_MINUTES
    return (int(time.time()) // 86_400 + 1 + DOCUMENT_DAYS) * 86_400
