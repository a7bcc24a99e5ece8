"""Telling a file's format from its start, and naming the formats that are not read."""

import re
import zipfile
from typing import IO

from smtflow.base.errors import InputError
from smtflow.base.io.files import parse_json
from smtflow.files.reading.markup import guess_markup

_OPENINGS = {
    b"%PDF-": "a PDF document",
    b"\xd0\xcf\x11\xe0": "an old Office file (.xls or .doc)",
    b"SQLite format 3": "an SQLite database, as Trados's .sdltm is",
    b"ARROW1": "an Arrow file",
    b"\xff\xff\xff\xff": "an Arrow stream",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
}
_PACKAGES = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint file",
    "content.xml": "an OpenDocument file",
    "META-INF/container.xml": "an EPUB book",
}
_TEXTS = {
    r"\{\\rtf": "an RTF document",
    r"(?i)(<!--.*?-->\s*|<\?xml[^>]*>\s*)?<(!doctype html|html)": "an HTML page",
    r"WEBVTT|\d+\s+\d\d:\d\d:\d\d,\d+ -->": "a subtitle file",
    r"version https://git-lfs": "a Git LFS pointer, not the file",
    r"""\[\s*[\[{]\s*["\[{]|\{\s*"[^"\n]*"\s*:|\[\s*"[^"\n]*"\s*,""": (
        "JSON with other than one object a line"
    ),
}
_ROOTS = {
    "tmx": "tmx",
    "xliff": "xliff",
    "resources": "android",
    "dataset": "xml",
    "martif": "tbx",
    "tbx": "tbx",
}
_ROOT = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]|\[.*?\])*+>)*+<(?:\w+:)?(\w[\w.-]*)[\s>/]",
    re.DOTALL,
)
_PO_ENTRY = re.compile(r'(?:\s*#.*\n)*+\s*(?:msgctxt|msgid)\s*"')
_TABLE_NAME = re.compile(r"\.(tsv|csv)(\.(gz|bz2|xz))?$", re.IGNORECASE)


def not_read(what: str, origin: str) -> InputError:
    remedy = "Export its sentences as text, CSV, TMX or another format of docs/data.md."
    if what in ("a Word document", "an OpenDocument file"):
        remedy += " To translate it, use `smtflow translate-file`."
    return InputError(f"is {what}, which smtflow does not read", remedy, origin)


def binary_format(stream: IO[bytes], origin: str) -> str | None:
    """None for text."""
    head = stream.read(72)
    names = zipfile.ZipFile(stream).namelist() if head.startswith(b"PK\x03\x04") else []
    stream.seek(0)
    if head.startswith(b"PAR1\x15"):
        return "parquet"
    if head.startswith((b"\xde\x12\x04\x95", b"\x95\x04\x12\xde")):
        return "mo"
    if head.startswith(b"SQLite format 3") and head[68:] == b"SMTF":
        return "memory"
    if "xl/workbook.xml" in names:
        return "xlsx"
    known = [what for opening, what in _OPENINGS.items() if head.startswith(opening)]
    known += [what for name, what in _PACKAGES.items() if name in names]
    if known or names:
        raise not_read(known[0] if known else "a document in a zip file", origin)
    return None


def text_format(head: str, name: str, origin: str, is_corpus: bool) -> str | None:
    """None for lines without structure. Text to translate may be a page or subtitles."""
    head = head.removeprefix("\ufeff").replace("\r", "\n" * ("\n" not in head))
    start, root = head.lstrip(), _ROOT.match(head)
    if root and (declared := re.search("<!ENTITY", root[0], re.IGNORECASE)):
        problem = "declares XML entities, which can expand without bound"
        line = head.count("\n", 0, declared.start()) + 1
        raise InputError(problem, "Remove the declarations and write the text out.", origin, line)
    if root and root[1].lower() in _ROOTS:
        return _ROOTS[root[1].lower()]
    if _PO_ENTRY.match(head) and "msgstr" in head:
        return "po"
    if (is_corpus and _is_json_object(start.partition("\n")[0])) or ".jsonl" in name.lower():
        return "jsonl"
    for pattern, what in _TEXTS.items() if is_corpus else ():
        if re.match(pattern, start, re.DOTALL):
            raise not_read(what, origin)
    if (
        start.startswith("<?xml")
        and root
        and not re.search(r"<(seg|mteval|\w{3}set)[\s>]", head, re.IGNORECASE)
    ):
        raise not_read(f"XML with the root <{root[1]}>", origin)
    if kind := guess_markup(head):
        return kind
    return ending[1].lower() if (ending := _TABLE_NAME.search(name)) else None


def _is_json_object(line: str) -> bool:
    try:
        return line.startswith("{") and bool(parse_json(line))
    except ValueError:
        return False
