"""Text from files as people have them: any usual encoding, line end and container.

What comes out is in composed form (NFC), without byte-order marks, control characters and
zero-width spaces. Other odd spaces, and a stray CR, form feed or U+2028, become a plain space.
Tabs stay, because they separate the columns of tables and treebanks.
"""

import codecs
import logging
import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import IO

from smtflow.base.errors import InputError
from smtflow.base.io.archives import Entry, entries, explain_damage

logger = logging.getLogger(__name__)

LONGEST_LINE = 10_000_000
# No other thread runs while a block is searched, so a larger one would hold up a server.
_BLOCK = 1 << 17
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)["']""")
_ODD_SPACE = re.compile(
    "[\r\v\f\x1c-\x1f\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]"
)
# The zero-width joiner and non-joiner stay: emoji and Persian spelling need them.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)
UNDECODED = re.compile("[\ud800-\udfff]")
# In Windows-1252 the end of „groß“ happens to be valid UTF-8, for a letter of N'Ko.
_ESZETT_AND_PUNCTUATION = re.compile("[\u07c0-\u07ff]")
_FEWEST_CR_LINES = 10
_MARK_FAULTS = "smtflow-mark-faults"


def _mark_fault(error: UnicodeError) -> tuple[str, int]:
    """Leave a lone surrogate for bad bytes, so that the reader can name their line."""
    assert isinstance(error, UnicodeDecodeError)
    return "\udcff", error.end


codecs.register_error(_MARK_FAULTS, _mark_fault)


def read_user_lines(
    path: Path, member: str | None = None, encoding: str | None = None
) -> Iterator[str]:
    """Stream a file's lines, without their ends.

    `member` is a name or glob for the case that the file is an archive; several matches follow
    each other in stored order. `encoding` is detected where it is None.
    """
    for entry in entries(path, member, str(path)):
        yield from entry_lines(entry, encoding)


def decode_lines(
    data: bytes, origin: str = "standard input", encoding: str | None = None
) -> Iterator[str]:
    """The lines of bytes that came from a pipe."""
    for entry in entries(data, None, origin):
        yield from entry_lines(entry, encoding)


def entry_lines(entry: Entry, encoding: str | None = None) -> Iterator[str]:
    return entry_reader(entry, encoding)()


def entry_reader(entry: Entry, encoding: str | None = None) -> Callable[[], Iterator[str]]:
    return EntryText(entry, encoding).lines


class EntryText:
    """Settles the encoding once. Each reading starts from the top, and ends the last."""

    def __init__(
        self, entry: Entry, encoding: str | None = None, faulty_lines: list[int] | None = None
    ) -> None:
        """Given `faulty_lines`, `lines` notes there what it cannot decode, and marks it."""
        self.origin, self._stream, self._faulty_lines = entry.origin, entry.stream, faulty_lines
        with explain_damage(entry.origin):
            self.encoding = _choose_encoding(entry, encoding)

    def head(self) -> str:
        return next(self._decoded(), "")[:65536]

    def blocks(self) -> Iterator[str]:
        """Yields the text in large pieces, for a format whose lines mean nothing."""
        number = 1
        for block in self._decoded():
            if fault := UNDECODED.search(block):
                raise self._fault(number + block.count("\n", 0, fault.start()))
            number += block.count("\n")
            yield block

    def lines(self, verbatim: bool = False) -> Iterator[str]:
        """Odd spaces and invisible characters are tidied away, unless it reads `verbatim`."""
        line_end = self._line_end
        for number, line in enumerate(_split(self._decoded(), line_end), 1):
            if len(line) > LONGEST_LINE:
                raise endless_line(self.origin, number)
            if UNDECODED.search(line):
                if self._faulty_lines is None:
                    raise self._fault(number)
                if number > max(self._faulty_lines[-1:], default=0):
                    self._faulty_lines.append(number)
            line = line.rstrip("\r\n")
            yield line.removeprefix("\ufeff" * (number == 1)) if verbatim else tidy(line)

    @cached_property
    def _line_end(self) -> str:
        with explain_damage(self.origin):
            return _choose_line_end(self._stream, self.encoding)

    def _decoded(self) -> Iterator[str]:
        with explain_damage(self.origin):
            yield from codecs.iterdecode(_blocks(self._stream), self.encoding, _MARK_FAULTS)

    def _fault(self, line: int) -> InputError:
        remedy = "Mend that line, or name the file's real `encoding`."
        return InputError(f"is not valid {self.encoding}", remedy, self.origin, line)


def endless_line(origin: str, number: int) -> InputError:
    remedy = "Put each sentence on a line of its own."
    return InputError(f"has over {LONGEST_LINE:,} characters", remedy, origin, number)


def _split(blocks: Iterator[str], line_end: str) -> Iterator[str]:
    """A line that is too long comes as soon as that is certain."""
    rest = ""
    for block in blocks:
        *lines, rest = (rest + block).split(line_end)
        yield from lines
        if len(rest) > LONGEST_LINE:
            yield rest
    # A byte-order mark or the end-of-file mark of DOS is no line.
    if rest.strip("\ufeff\x1a\r\n"):
        yield rest


def tidy(line: str) -> str:
    """Remove the differences that a reader of the line cannot see."""
    if not line.isprintable():
        line = _INVISIBLE.sub("", _ODD_SPACE.sub(" ", line))
    if len(line) < 1000:
        return unicodedata.normalize("NFC", line)
    # Sorting an endless run of combining marks would take quadratic time.
    cuts = [
        at
        for at in range(100, len(line), 100)
        if all(map(unicodedata.combining, line[at - 30 : at]))
    ]
    parts = map(slice, [0, *cuts], [*cuts, len(line)])
    return "".join(unicodedata.normalize("NFC", line[part]) for part in parts)


def is_encoding(name: str) -> bool:
    try:
        b"a\0\0\0".decode(name, _MARK_FAULTS)
    except (LookupError, ValueError):
        return False
    return True


def declared_charset(catalogue: bytes) -> str | None:
    """The encoding that the header of a gettext catalogue names, if Python knows it."""
    found = re.search(rb"(?i)Content-Type: *text/plain; *charset=([\w.-]+)", catalogue)
    return (
        codecs.lookup(found[1].decode()).name if found and is_encoding(found[1].decode()) else None
    )


def _choose_encoding(entry: Entry, named: str | None) -> str:
    head = entry.stream.read(4096)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if named is not None:
        if not is_encoding(named):
            raise InputError(f"{named!r} is no known encoding", "Try utf-8, utf-16 or cp1252.")
        if codecs.lookup(named).name == "utf-16":  # Without a mark, the byte order is open.
            return _unmarked_utf16(head) or "utf-16-le"
        return "utf-32-le" if codecs.lookup(named).name == "utf-32" else named
    if wide := _unmarked_utf16(head):
        logger.warning("%s: has no byte-order mark; read as %s", entry.origin, wide)
        return wide
    if len(re.findall(rb"[\x00-\x08\x0e-\x1a]", head)) > 4 + len(head) / 50:
        raise InputError("is not a text file", "Save it as plain text in UTF-8.", entry.origin)
    entry.stream.seek(0)
    start = entry.stream.read(1 << 16)
    if b"msgid" in start and (charset := declared_charset(start)):
        # Editors save as UTF-8, and leave the header as it was.
        texts = codecs.iterdecode(_blocks(entry.stream), "utf-8", _MARK_FAULTS)
        if not charset.startswith("utf") and any("\udcff" in text for text in texts):
            return charset
    if _is_mostly_utf8(entry.stream):
        return "utf-8"
    if declared := _DECLARED.match(head):
        name = declared[1].decode()
        if is_encoding(name) and not name.lower().startswith("utf"):
            return name
    guess = "cp1252" if _fits_cp1252(entry.stream) else "latin-1"
    logger.warning(
        "%s: is not UTF-8; read as %s. Name its `encoding` if that is wrong.",
        entry.origin,
        "Windows-1252" if guess == "cp1252" else "Latin-1",
    )
    return guess


def _unmarked_utf16(head: bytes) -> str | None:
    """Spaces and Latin letters leave a zero in every other byte."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 16 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    stream.seek(0)
    while block := stream.read(_BLOCK):
        yield block


def _is_mostly_utf8(stream: IO[bytes]) -> bool:
    """A code page hardly ever forms valid sequences, so UTF-8 with a few faults is still UTF-8.

    Its faults are then reported, where a guess would silently garble all the other lines.
    """
    valid = faults = 0
    for text in codecs.iterdecode(_blocks(stream), "utf-8", _MARK_FAULTS):
        marks = text.count("\udcff")
        faults += marks
        accidents = len(_ESZETT_AND_PUNCTUATION.findall(text))
        valid += len(text) - len(text.encode("ascii", "ignore")) - marks - accidents
        if valid > faults + 1000:
            break
    return faults <= 4 * valid


def _fits_cp1252(stream: IO[bytes]) -> bool:
    return not any(re.search(rb"[\x81\x8d\x8f\x90\x9d]", block) for block in _blocks(stream))


def _choose_line_end(stream: IO[bytes], encoding: str) -> str:
    """CR ends lines only in a file without any LF, or with many CRs and one LF at its very end."""
    returns = 0
    blocks = filter(None, codecs.iterdecode(_blocks(stream), encoding, "replace"))
    for block in blocks:
        first, line_feed, rest = block.partition("\n")
        returns += first.count("\r")
        if line_feed:
            is_last = not rest and next(blocks, None) is None
            return "\r" if is_last and returns >= _FEWEST_CR_LINES else "\n"
    return "\r"
