"""gettext's PO and POT files. Only the lines of the empty translations and their flags change."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import polib

from smtflow.base.codes import locale_of
from smtflow.base.errors import InputError
from smtflow.files.documents.document import TextDocument
from smtflow.files.documents.plain import message
from smtflow.files.documents.unit import Unit
from smtflow.files.reading.catalogues import Plurals, header_of, read_po
from smtflow.language.protect import spans


@dataclass
class _Lines:
    """Where an entry's parts are among the file's lines."""

    head: int
    """The place for a line of flags."""
    flags: int | None = None
    translation: int | None = None
    end: int = 0


class Catalogue(TextDocument):
    declares_encoding = True

    def read(self, text: str) -> str:
        lines = text.split("\n")
        catalogue = read_po(lines, self.file.origin, self.encoding)
        entries, places = [each for each in catalogue if not each.obsolete], list(_places(lines))
        header, has_header = header_of(catalogue), len(places) == len(entries) + 1
        cut = next((each.head + 1 for each in places if each.translation is None), None)
        if cut or len(places) - has_header != len(entries) or not places:
            remedy = "Mend it; `msgfmt --check` names the fault."
            raise InputError("is not a valid PO file", remedy, self.file.origin, cut)
        language = header.get("language", "")
        self.file.require_target(
            language if locale_of(re.split("[@.]", language or "?")[0]) else None
        )
        own = Plurals.of(header.get("plural-forms", ""))
        forms = header["plural-forms"] if own else _plural_forms(self.file.target_language)
        plurals = Plurals.of(forms)
        assert plurals
        result: list[str | None] = list(lines)
        for entry, place in zip(entries, places[has_header:], strict=True):
            if not (entry.msgstr or any(entry.msgstr_plural.values())):
                self._add_entry(entry, place, plurals, lines, result)
        fields = {"Language": self.file.target_language.replace("-", "_")} if not language else {}
        if "charset=" not in (kind := header.get("content-type", "")) or "CHARSET" in kind:
            fields["Content-Type"] = f"text/plain; charset={self.encoding.upper()}"
        if not own and ("plural-forms" in header or any(each.msgid_plural for each in entries)):
            fields["Plural-Forms"] = forms
        if fields:
            written = _field(
                "msgstr", "".join(f"{k}: {v}\n" for k, v in (catalogue.metadata | fields).items())
            )
            if has_header:
                _replace(result, places[0], written)
            else:
                result.insert(0, f'msgid ""\n{written}\n')
        return "\n".join(line for line in result if line is not None)

    def _add_entry(
        self,
        entry: Any,
        place: _Lines,
        plurals: Plurals,
        lines: list[str],
        result: list[str | None],
    ) -> None:
        units = [
            message(text, entry.msgctxt or "") for text in (entry.msgid, entry.msgid_plural) if text
        ]
        self.units += units
        old = "\n".join(lines[place.translation : place.end])
        _replace(result, place, self.slot(partial(_translations, entry, units, plurals, old)))
        at = place.head if place.flags is None else place.flags
        result[at] = self.slot(partial(_head, units, lines[at], place.flags is not None))


def _head(units: list[Unit], line: str, has_flags: bool) -> str:
    """Puts a remark and the mark `fuzzy` before the line, or into it if it is the entry's flags."""
    targets = [unit.target for unit in units if unit.target]
    if len(targets) < len(units):
        return line
    flags = [each.strip() for each in line.strip()[2:].split(",")] if has_flags else []
    flags = [each for each in flags if each not in ("fuzzy", "")]
    flags[:0] = ["fuzzy"] * (not all(each.is_approved for each in targets))
    # Editors show an extracted comment, and msgmerge drops it again.
    lines = [f"#. {targets[0].remark}"] * bool(targets[0].remark)
    lines += [f"#, {', '.join(flags)}"] * bool(flags) + [line] * (not has_flags)
    return "\n".join(lines)


def _places(lines: list[str]) -> Iterator[_Lines]:
    """Finds each entry that is not obsolete."""
    entry, flags, previous = None, None, None
    for at, line in enumerate(map(str.strip, lines)):
        if line.startswith(("msgctxt", "msgid")) and (
            entry is None or entry.translation is not None
        ):
            if entry:
                yield entry
            entry, flags, previous = _Lines(at if previous is None else previous, flags), None, None
        elif line.startswith("#~"):
            flags = previous = None
        elif line.startswith("#,"):
            flags = at
        elif line.startswith("#|") and previous is None:
            previous = at
        elif entry and line.startswith(("msgstr", '"')):
            entry.end = at + 1
            if line.startswith("msgstr") and entry.translation is None:
                entry.translation = at
    if entry:
        yield entry


def _replace(lines: list[str | None], place: _Lines, text: str) -> None:
    start = place.end if place.translation is None else place.translation
    lines[start : place.end] = [text, *[None] * (place.end - start - 1)]


def _plural_forms(language: str) -> str:
    from babel.messages.plurals import get_plural

    locale = locale_of(language)
    return get_plural(locale).plural_forms if locale else "nplurals=2; plural=(n != 1);"


def _translations(entry: Any, units: list[Unit], plurals: Plurals, old: str) -> str:
    if not all(unit.target for unit in units):
        return old
    one, *more = (unit.written() for unit in units)
    if not more:
        return _field("msgstr", one)

    def text_of(form: int) -> str:
        """The form for one may serve 21 too, and then needs the plural's number."""
        counts = plurals.counts_of(form)
        has_same_arguments = _arguments(entry.msgid) == _arguments(entry.msgid_plural)
        is_singular = 1 in counts and (
            max(counts) == 1 or (has_same_arguments and 100 not in counts)
        )
        return one if is_singular else more[0]

    return "\n".join(_field(f"msgstr[{form}]", text_of(form)) for form in range(plurals.count))


def _arguments(text: str) -> int:
    return sum(span.is_argument for _, _, span in spans.find(text, None))


def _field(keyword: str, text: str) -> str:
    lines = re.findall(r"[^\n]*\n|[^\n]+", text)
    quoted = [f'"{polib.escape(line)}"' for line in (["", *lines] if len(lines) != 1 else lines)]
    return f"{keyword} " + "\n".join(quoted)
