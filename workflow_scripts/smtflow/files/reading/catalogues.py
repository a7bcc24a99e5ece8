"""gettext's catalogues, as text (PO) or compiled (MO). polib parses both."""

import gettext
import re
import struct
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import polib

from smtflow.base.codes import locale_of
from smtflow.base.errors import InputError
from smtflow.base.io.decoding import declared_charset
from smtflow.files.reading.variants import InContext, Variant

_BYTE_ESCAPES = re.compile(r"\\\\|\\a|(?:\\[0-7]{1,3}|\\x[0-9a-fA-F]{1,2})+")
_PLURAL_FORMS = re.compile(r"nplurals *= *(\d) *; *plural *=([^;]+)")
_COUNTS = range(200)


@dataclass(frozen=True)
class Plurals:
    count: int
    form_of: Callable[[int], int]

    @classmethod
    def of(cls, header: str) -> "Plurals | None":
        """Reads the value of `Plural-Forms`. A template's or a faulty one gives None."""
        if not (found := _PLURAL_FORMS.search(header)):
            return None
        try:
            plurals = cls(int(found[1]), gettext.c2py(found[2].strip()))
            return (
                plurals if all(0 <= plurals.form_of(n) < plurals.count for n in _COUNTS) else None
            )
        except (ValueError, ArithmeticError, SyntaxError):
            return None

    def counts_of(self, form: int) -> list[int]:
        return [count for count in _COUNTS if self.form_of(count) == form]


def read_po(lines: Iterable[str], origin: str, encoding: str = "utf-8") -> Any:
    """Returns polib's catalogue. Escapes such as \\303 name bytes in `encoding`."""
    text = "".join(f"{_for_polib(line.strip(), encoding)}\n" for line in lines)
    try:
        return polib.pofile(f"{text}\n\n", encoding="utf-8")
    except (OSError, ValueError, LookupError) as error:
        line = re.search(r"line (\d+)", str(error))
        remedy = "Mend that entry; `msgfmt --check` names the fault."
        raise InputError("is not a valid PO file", remedy, origin, line and int(line[1])) from None


def _for_polib(line: str, encoding: str) -> str:
    """Rewrites what msgfmt accepts and polib does not."""
    if line.startswith("#"):
        # Of the comments, only flags matter. An obsolete entry must still take its own.
        if re.match(r"#~ *msgid\s", line):
            return '#~ msgid "obsolete"'
        if re.match(r"#~ *msgstr(\[0\])?\s", line):
            return '#~ msgstr ""'
        return f"#, {line[2:].strip()}" if line.startswith("#,") and line[2:].strip() else ""

    def characters(match: re.Match[str]) -> str:
        if match[0] == "\\\\":
            return match[0]
        parts = match[0].replace("\\a", "\\7").split("\\")[1:]
        raw = bytes(int(each[1:], 16) if each[0] == "x" else int(each, 8) % 256 for each in parts)
        return polib.escape(raw.decode(encoding, "replace"))

    # polib would end a line at any of Unicode's separators.
    line = re.sub("[\x1c-\x1e\x85\u2028\u2029]", " ", _BYTE_ESCAPES.sub(characters, line))
    return (
        re.sub(r'^(msg\w+(?:\[\d+\])?)\s*"', r'\1 "', line)
        .replace("\v", "\\v")
        .replace("\f", "\\f")
    )


def read_mo(data: bytes, origin: str) -> Any:
    try:
        count, sources, targets = struct.unpack_from("<3I" if data[0] == 0xDE else ">3I", data, 8)
        tables = (data[start : start + 8 * count] for start in (sources, targets))
        order = "<II" if data[0] == 0xDE else ">II"
        # Its strings could overlap, and so fill any memory.
        if sum(size for table in tables for size, _ in struct.iter_unpack(order, table)) > 4 * len(
            data
        ):
            raise ValueError
        for encoding in (declared_charset(data) or "utf-8", "latin-1"):
            try:
                return polib.mofile(data, encoding=encoding)
            except UnicodeDecodeError:
                continue
    except (OSError, ValueError, LookupError, struct.error):
        pass
    raise InputError("is a damaged gettext catalogue", "Compile it again with `msgfmt`.", origin)


def header_of(catalogue: Any) -> Mapping[str, str]:
    return {key.lower(): value for key, value in catalogue.metadata.items()}


def catalogue_units(catalogue: Any, origin: str) -> Iterator[list[Variant]]:
    """A fuzzy translation counts as none. A plural gives its forms for one and for many."""
    header, folders = header_of(catalogue), PurePath(origin).parts[-3:-1]
    code = folders[0] if folders[1:] == ("LC_MESSAGES",) else header.get("language", "")
    language = code if code and locale_of(re.split("[@.]", code)[0]) else None
    plurals = Plurals.of(header.get("plural-forms", ""))
    for entry in (entry for entry in catalogue if entry.msgid and not entry.obsolete):
        pairs = [(entry.msgid, entry.msgstr)]
        if forms := entry.msgstr_plural:
            one, many = (plurals.form_of(1), plurals.form_of(100)) if plurals else (0, max(forms))
            pairs = [(entry.msgid, forms.get(one, "")), (entry.msgid_plural, forms.get(many, ""))]
        for source, target in pairs:
            variants = [(None, source), (language, "" if "fuzzy" in entry.flags else target)]
            yield InContext(variants, entry.msgctxt or "")
