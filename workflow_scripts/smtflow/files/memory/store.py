"""The SQLite file of a translation memory. docs/formats.md describes its tables."""

import hashlib
import time
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass
from typing import ClassVar, NamedTuple

from smtflow.base.errors import InputError
from smtflow.base.io.database import Database
from smtflow.base.io.decoding import tidy

_ENTRY = "id, source, target, context, origin, source_language, target_language, time"


@dataclass(frozen=True)
class Pair:
    source: str
    target: str
    context: str = ""
    """What tells it from another use of the same source, such as a message's `msgctxt`."""
    origin: str = ""
    """The file that it came from."""


class Entry(NamedTuple):
    id: int
    pair: Pair
    languages: tuple[str, str]
    time: int
    """When it was added, in seconds since 1970."""


class Tokens(NamedTuple):
    """What a model has worked out about a pair. Another model may work it out anew."""

    tokeniser: str
    source: str
    target: str
    """Unlike the source's, these tokens have their case."""
    links: bytes


def normal(text: str) -> str:
    return " ".join(tidy(text).split())


def _key(source: str) -> int:
    digest = hashlib.blake2b(normal(source).encode(), digest_size=6).digest()
    return int.from_bytes(digest)


class Store(Database):
    kind, application, version = "memory", b"SMTF", 1
    tables: ClassVar = {
        "pairs": """id INTEGER PRIMARY KEY AUTOINCREMENT,
            source TEXT NOT NULL, target TEXT NOT NULL, context TEXT NOT NULL, origin TEXT NOT NULL,
            source_language TEXT NOT NULL, target_language TEXT NOT NULL, time INTEGER NOT NULL,
            source_key INTEGER NOT NULL,
            tokeniser TEXT NOT NULL, source_tokens TEXT NOT NULL, target_tokens TEXT NOT NULL,
            links BLOB NOT NULL""",
        "removals": "count INTEGER NOT NULL",
    }
    first_statements = (
        "CREATE INDEX by_source ON pairs (source_key)",
        "INSERT INTO removals VALUES (0)",
    )

    def _entries(self, condition: str, *values: object) -> list[Entry]:
        rows = self._rows(f"SELECT {_ENTRY} FROM pairs WHERE {condition} ORDER BY id", *values)
        if not all(isinstance(text, str) for row in rows for text in row[1:7]):
            raise self._damage()
        return [Entry(row[0], Pair(*row[1:5]), row[5:7], row[7]) for row in rows]

    def add(
        self, pairs: Iterable[tuple[Pair, Tokens]], languages: tuple[str, str], is_log: bool = False
    ) -> int:
        """Adds all pairs or none, and returns how many were new.

        A pair that repeats the latest word on its source and context is not new. If the file
        `is_log` of a corpus, repeats count, and no time is noted.
        """
        count, now = 0, 0 if is_log else int(time.time())
        with self._writing():
            for pair, tokens in pairs:
                earlier = [] if is_log else self.with_source(pair.source)
                targets = [
                    each.pair.target
                    for each in earlier
                    if (each.languages, *astuple(each.pair)[::2])
                    == (languages, pair.source, pair.context)
                ]
                if targets[-1:] != [pair.target]:
                    values = (*vars(pair).values(), *languages, now, _key(pair.source), *tokens)
                    self._rows(f"INSERT INTO pairs VALUES (NULL{', ?' * len(values)})", *values)
                    count += 1
        return count

    def remove(self, ids: Sequence[int]) -> None:
        """Removes all of these entries, or none."""
        with self._writing():
            for number in dict.fromkeys(ids):
                if not (0 < number < 2**63 and self._entries("id = ?", number)):
                    remedy = "`smtflow memory list` shows the numbers."
                    raise InputError(f"has no entry {number}", remedy, self.path)
                self._rows("DELETE FROM pairs WHERE id = ?", number)
            self._rows("UPDATE removals SET count = count + 1")

    def entries(self) -> list[Entry]:
        return self._entries("1")

    def entry(self, number: int) -> Entry | None:
        return next(iter(self._entries("id = ?", number)), None)

    def with_source(self, source: str) -> list[Entry]:
        """The sources may differ in their white space. The oldest entry comes first."""
        wanted, found = normal(source), self._entries("source_key = ?", _key(source))
        return [each for each in found if normal(each.pair.source) == wanted]

    def state(self) -> tuple[int, int]:
        """Returns how often entries were removed, and the last entry's number."""
        rows = self._rows("SELECT count, (SELECT max(id) FROM pairs) FROM removals")
        if len(rows) != 1:
            raise self._damage()
        return rows[0][0], rows[0][1] or 0

    def tokens(self, after: int, count: int) -> list[tuple[int, tuple[str, str], Tokens]]:
        """Returns the number, languages and tokens of the next entries."""
        columns = "source_language, target_language, tokeniser, source_tokens, target_tokens"
        cast = ", ".join(f"CAST({name} AS TEXT)" for name in columns.split(", "))
        statement = f"SELECT id, {cast}, CAST(links AS BLOB) FROM pairs WHERE id > ? ORDER BY id"
        rows = self._rows(f"{statement} LIMIT ?", after, count)
        if any(None in row for row in rows):
            raise self._damage()
        return [(row[0], row[1:3], Tokens._make(row[3:])) for row in rows]
