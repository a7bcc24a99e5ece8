"""What every format provides: its units, and the same file again with their translations."""

import codecs
import io
import re
from collections.abc import Callable
from dataclasses import dataclass

from smtflow.base.errors import InputError
from smtflow.base.io.archives import Entry
from smtflow.base.io.decoding import EntryText
from smtflow.files.documents.unit import Unit
from smtflow.files.reading.languages import is_variant_of

_SLOT = re.compile("\0([0-9]+)\0")
_DECLARATIONS = re.compile(
    r"""(?i)((?:^\ufeff?\s*<\?xml[^>]*encoding=|<meta\s[^>]*charset=|Content-Type:[^\n]*charset=)["']?)[\w.-]+"""
)


@dataclass(frozen=True)
class File:
    data: bytes
    origin: str
    """Its name in messages."""
    source_language: str
    target_language: str
    encoding: str | None = None

    def require_target(self, code: str | None) -> None:
        """A catalogue that is meant for another language must not get this one's translations."""
        if code and not is_variant_of(
            re.split("[-_@.]", code)[0], re.split("[-_]", self.target_language)[0]
        ):
            problem = (
                f"is for the language {code}, but the model translates into {self.target_language}"
            )
            raise InputError(
                problem, "Use another model, or correct the file's language.", self.origin
            )


class Document:
    def __init__(self, file: File) -> None:
        self.file = file
        self.units: list[Unit] = []
        """The segments to translate, in the document's order."""

    def add(self, unit: Unit) -> Unit:
        if unit.has_words:
            self.units.append(unit)
        return unit

    def write(self) -> bytes:
        """Returns the file with each unit's `target` in it. It can be called only once."""
        raise NotImplementedError


class TextDocument(Document):
    """A document that is text. All of it stays as it is written, other than its slots.

    It keeps its encoding, byte-order mark and line ends. If the encoding cannot hold the
    translation, it becomes UTF-8 and says so where the format has a place for that.
    """

    declares_encoding = False
    on_unencodable = "strict"

    def __init__(self, file: File) -> None:
        super().__init__(file)
        decoded = EntryText(Entry(file.origin, file.origin, io.BytesIO(file.data)), file.encoding)
        text, self.encoding = "".join(decoded.blocks()), decoded.encoding
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise InputError("holds a NUL character", "Save it as text.", file.origin, line)
        self._mark = "\ufeff" * text.startswith("\ufeff")
        both = text.count("\r\n")
        ends = [end for end in "\r\n" if text.count(end) > both] + ["\r\n"] * bool(both)
        self._line_end = ends.pop() if len(ends) == 1 else "\n"
        self._slots: list[Callable[[], str]] = []
        self._template = self.read(text[len(self._mark) :].replace(self._line_end, "\n"))

    def read(self, text: str) -> str:
        """Adds the units, and returns the text with a slot in place of each."""
        raise NotImplementedError

    def slot(self, write: Callable[[], str]) -> str:
        """Returns a marker that `write` fills in the end. What it writes may hold other markers."""
        self._slots.append(write)
        return f"\0{len(self._slots) - 1}\0"

    def unit_slot(self, unit: Unit, escape: Callable[[str], str] = str) -> str:
        self.add(unit)
        return self.slot(lambda: unit.written(escape))

    def _filled(self, text: str) -> str:
        return _SLOT.sub(lambda match: self._filled(self._slots[int(match[1])]()), text)

    def write(self) -> bytes:
        text = self._mark + self._filled(self._template).replace("\n", self._line_end)
        declared = _DECLARATIONS.search(text) if self.declares_encoding else None
        encoding = self.encoding
        if declared and text.isascii() != self.file.data.isascii() and encoding == "utf-8":
            return as_utf8(text).encode()  # It was ASCII, whatever else it declared.
        try:
            return codecs.encode(text, encoding, self.on_unencodable)
        except UnicodeEncodeError:
            return (as_utf8(text) if declared else text).encode()


def as_utf8(text: str) -> str:
    """Makes the text's first declaration of its encoding name UTF-8."""
    return _DECLARATIONS.sub(
        lambda m: m[0] if m[0].lower().endswith("utf-8") else f"{m[1]}UTF-8", text, 1
    )
