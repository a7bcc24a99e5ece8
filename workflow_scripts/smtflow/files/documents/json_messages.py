"""Message files in JSON, flat or nested: i18next, FormatJS, Flutter's ARB, browser extensions."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from smtflow.base.errors import InputError
from smtflow.files.documents.document import TextDocument
from smtflow.files.documents.plain import message
from smtflow.files.documents.unit import Unit
from smtflow.language.protect.icu import without_new_quoting

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"')
# An object with one of these keys is one message. Its other keys describe it.
_MESSAGE_KEYS = ("message", "defaultMessage", "string")
_DESCRIBING_KEYS = {"description", "placeholders", "id", "developer_comment", "context", "meaning"}


class _Object(list[tuple[str, Any]]):
    """Its pairs in the file's order, with any key that is repeated."""


class JsonMessages(TextDocument):
    def read(self, text: str) -> str:
        try:
            strings = iter(list(_strings(json.loads(text, object_pairs_hook=_Object), (), True)))
        except (ValueError, RecursionError) as error:
            problem, line = (
                f"is not JSON ({getattr(error, 'msg', 'too deep')})",
                getattr(error, "lineno", None),
            )
            raise InputError(problem, "Mend it there.", self.file.origin, line) from None
        is_ascii = "\\u" in text and text.isascii()

        def replaced(match: re.Match[str]) -> str:
            path, value = next(strings)
            if path == ("@@locale",):
                return json.dumps(self.file.target_language.replace("-", "_"))
            if path is None or any(part.startswith(("@", "$")) for part in path):
                return match[0]
            unit = self.add(message(value, ".".join(path)))
            return self.slot(partial(_written, unit, match[0], is_ascii))

        return _STRING.sub(replaced, text)


def _strings(value: Any, path: tuple[str, ...], is_text: bool) -> Iterator[tuple[Any, str]]:
    """Yields every string in the file's order, keys too. Only a message comes with its path."""
    if isinstance(value, _Object):
        keys = {key for key, _ in value}
        own = next((key for key in _MESSAGE_KEYS if key in keys), None)
        is_one = own and keys - {own} <= _DESCRIBING_KEYS and bool(path)
        for key, item in value:
            yield None, key
            yield from _strings(item, (*path, key), is_text and not (is_one and key != own))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _strings(item, (*path, str(index)), is_text)
    elif isinstance(value, str):
        is_whole = not re.search("[\ud800-\udfff\0]", value)
        yield path if is_text and is_whole else None, value


def _written(unit: Unit, old: str, is_ascii: bool) -> str:
    if unit.target is None:
        return old
    return json.dumps(without_new_quoting(unit.written(), unit.source.text), ensure_ascii=is_ascii)
