"""Which format a document has, by its name or else by its start."""

import re
from importlib import import_module
from pathlib import PurePath

from smtflow.base.config.base import suggest
from smtflow.base.errors import InputError
from smtflow.files.documents.document import Document, File

# Each format's module and class, and its usual endings.
FORMATS = {
    "po": ("po.Catalogue", ".po .pot"),
    "xliff": ("xliff.Xliff", ".xlf .xliff .sdlxliff .mqxliff .mxliff"),
    "html": ("html.Html", ".html .htm .xhtml .xml"),
    "markdown": ("markdown.Markdown", ".md .markdown"),
    "text": ("plain.PlainText", ".txt .text"),
    "docx": ("docx.WordDocument", ".docx"),
    "odt": ("odt.OpenDocument", ".odt"),
    "subtitles": ("subtitles.Subtitles", ".srt .vtt"),
    "android": ("android.AndroidStrings", ""),
    "json": ("json_messages.JsonMessages", ".json .arb"),
    "usfm": ("usfm.Usfm", ".usfm .sfm"),
}
_BY_ENDING = {ending: name for name, (_, endings) in FORMATS.items() for ending in endings.split()}
_BY_START = {
    rb"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+<(?:\w+:)?xliff[\s>]": "xliff",
    rb"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+<resources[\s>]": "android",
    rb"\s*(?:WEBVTT|\d+\s+\d\d:\d\d:\d\d,\d+ -->)": "subtitles",
    rb"\s*\\id ": "usfm",
    rb'(?:\s*#[^\n]*\n)*+\s*msgid\s*"': "po",
    rb"(?i)\s*<(?:!doctype html|html)": "html",
}


def format_by_name(name: str) -> str | None:
    return _BY_ENDING.get(PurePath(name).suffix.lower())


def format_of(name: str, data: bytes) -> str | None:
    """An ending such as .xml or .txt leaves the format to what the file starts with."""
    by_name = format_by_name(name)
    if by_name and PurePath(name).suffix.lower() not in (".xml", ".txt"):
        return by_name
    head = data[:20_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    found = (kind for start, kind in _BY_START.items() if re.match(start, head, re.DOTALL))
    return next(found, by_name)


def open_document(file: File, kind: str | None = None) -> Document:
    if kind is not None and kind not in FORMATS:
        raise InputError(f"there is no format {kind!r}; {suggest(kind, FORMATS)}", "Correct it.")
    if (kind := kind or format_of(file.origin, file.data)) is None:
        remedy = f"Save it as one of {' '.join(_BY_ENDING)}, or name its --format."
        raise InputError("has no format that can be given back", remedy, file.origin)
    module, _, name = FORMATS[kind][0].partition(".")
    return getattr(import_module(f"{__package__}.{module}"), name)(file)
