"""An SQLite file of ours, whose faults are explained and whose writes are whole or absent."""

import sqlite3
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

from smtflow.base.errors import StorageError

_PATIENCE_SECONDS = 60
_FAULTS = {
    "FULL": ("cannot grow, since the disk is full", "Free some space. What it held is safe."),
    "IOERR": ("cannot be read or written", "Check the disk's space and health."),
    "BUSY": ("is locked by another program", "Close that, and try again."),
    "CANTOPEN": ("cannot be opened", "Check the path and its permissions."),
    "READONLY": ("is read-only", "Check its permissions, and those of its folder."),
}


class Database:
    """Any number of threads and processes may use one file. A write is on the disk once it returns.

    It keeps SQLite's rollback journal, so that the one file is whole whenever nobody is writing.
    """

    kind: ClassVar[str]
    """What messages call it."""
    application: ClassVar[bytes]
    version: ClassVar[int]
    tables: ClassVar[Mapping[str, str]]
    """Each table's columns."""
    first_statements: ClassVar[tuple[str, ...]] = ()

    def __init__(self, path: Path, mode: str = "rwc") -> None:
        """`mode` is SQLite's: `rwc` creates the file, `rw` does not, and `ro` is for a model's."""
        self.path, self._lock = path, threading.RLock()
        address = f"{path.absolute().as_uri()}?mode={mode}" + "&immutable=1" * (mode == "ro")
        with self._explaining():
            self._connection = sqlite3.connect(
                address, _PATIENCE_SECONDS, isolation_level=None, check_same_thread=False, uri=True
            )
        for setting in ("trusted_schema = OFF", "synchronous = EXTRA", "secure_delete = ON"):
            self._rows(f"PRAGMA {setting}")
        if mode != "ro" and self._is_empty():
            with self._writing():
                if self._is_empty():  # Another process may have come first.
                    self._create()
        self._check(thoroughly=mode != "ro")

    def _is_empty(self) -> bool:
        return not self._rows("SELECT 1 FROM sqlite_master")

    def _create(self) -> None:
        for name, columns in self.tables.items():
            self._rows(f"CREATE TABLE {name} ({columns})")
        for statement in self.first_statements:
            self._rows(statement)
        self._rows(f"PRAGMA application_id = {int.from_bytes(self.application)}")
        self._rows(f"PRAGMA user_version = {self.version}")

    def _check(self, thoroughly: bool) -> None:
        is_ours = self._rows("PRAGMA application_id") == [(int.from_bytes(self.application),)]
        if is_ours and (version := self._rows("PRAGMA user_version")[0][0]) > self.version:
            problem = f"has format version {version}, and this smtflow reads up to {self.version}"
            raise StorageError(problem, "Upgrade smtflow.", self.path)
        names = self._rows("SELECT name FROM sqlite_master WHERE type = 'table'")
        is_ours &= all((name,) in names for name in self.tables)
        if not is_ours or (thoroughly and self._rows("PRAGMA quick_check(1)") != [("ok",)]):
            raise self._damage()

    def _damage(self) -> StorageError:
        remedy = "Restore it from a copy, or name another file."
        return StorageError(f"is damaged, or is no {self.kind} of smtflow", remedy, self.path)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except (sqlite3.Error, UnicodeDecodeError) as error:
            fault = _FAULTS.get((getattr(error, "sqlite_errorname", None) or "_").split("_")[1])
            raise StorageError(*fault, self.path) if fault else self._damage() from error

    @contextmanager
    def _writing(self) -> Iterator[None]:
        with self._explaining():
            self._rows("BEGIN IMMEDIATE")
            try:
                yield
                self._rows("COMMIT")
            finally:
                self._connection.rollback()

    def _rows(self, statement: str, *values: object) -> list[Any]:
        with self._explaining():
            return self._connection.execute(statement, values).fetchall()

    def close(self) -> None:
        self._connection.close()
