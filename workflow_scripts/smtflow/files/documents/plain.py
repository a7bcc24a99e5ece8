"""Plain text, whose paragraphs may be wrapped into lines. Messages of several lines are so too."""

import re
from collections.abc import Iterator
from itertools import pairwise

from smtflow.files.documents.building import Builder
from smtflow.files.documents.document import TextDocument
from smtflow.files.documents.unit import Unit
from smtflow.language.protect.icu import has_branches
from smtflow.language.tokens.spacing import is_unspaced

_ITEM = r"(?:[-*+•◦▪–>]|\d{1,3}[.)]|[a-z]\)) +"
_LINE_END = re.compile(rf"(?<![ \t\r])([ \t\r]*+\n\s*+(?:{_ITEM})?)")
_COLUMNS = re.compile(r"(?<! )((?<![.!?:]) {2,}+| {3,}+)(?=\S)")
_STOP = re.compile(r"""[.!?:…。！？：।؟][)"'”’»]*$""")
_NARROWEST = 40


class PlainText(TextDocument):
    def read(self, text: str) -> str:
        parts = re.split(r"(\n\s*\n)", text)
        for at in range(0, len(parts), 2):
            parts[at] = "".join(gap + self._slot_of(lines) for gap, lines in _runs(parts[at]))
        return "".join(parts)

    def _slot_of(self, lines: list[str]) -> str:
        return self.unit_slot(_built(lines, Builder()).unit())


def message(text: str, context: str = "") -> Unit:
    """Makes one unit of a message, however many lines it has."""
    builder = Builder()
    if has_branches(text):
        builder.text(text)
    for gap, lines in _runs(text) if builder.is_empty else ():
        if gap:
            builder.hard_break(gap)
        _built(lines, builder)
    unit = builder.unit(context)
    unit.source.verbatim = text
    return unit


def _built(lines: list[str], builder: Builder) -> Builder:
    for at, line in enumerate(lines):
        if at % 2:
            builder.wrap(line)
            continue
        for column, part in enumerate(_COLUMNS.split(line)):
            builder.hard_break(part) if column % 2 else builder.text(part)
    return builder


def _runs(text: str) -> Iterator[tuple[str, list[str]]]:
    """Yields each run of wrapped lines, with their gaps between them, and the gap before it."""
    parts = _LINE_END.split(text)
    lines, gaps = parts[::2], parts[1::2]
    width = max(map(len, lines))
    may_wrap = [
        gap.count("\n") == 1 and not gap.strip() and _may_wrap(*pair)
        for gap, pair in zip(gaps, pairwise(lines), strict=True)
    ]
    is_full = [
        width >= _NARROWEST and len(line) + len(following.partition(" ")[0]) > 0.85 * width
        for line, following in pairwise(lines)
    ]
    goes_on = [
        may and not _STOP.search(line[-8:]) and (following[0].islower() or full or line[-1] == ",")
        for may, full, (line, following) in zip(may_wrap, is_full, pairwise(lines), strict=True)
    ]
    # Where many sentences run over their line's end, a full line is wrapped even after a stop.
    is_wrapped = 3 * sum(goes_on) > len(gaps)
    before, run = "", lines[:1]
    for at, gap in enumerate(gaps):
        if goes_on[at] or (is_wrapped and may_wrap[at] and is_full[at]):
            run += [gap, lines[at + 1]]
        else:
            yield before, run
            before, run = gap, [lines[at + 1]]
    yield before, run


def _may_wrap(line: str, following: str) -> bool:
    is_table = any("\t" in each or _COLUMNS.search(each.strip()) for each in (line, following))
    has_words = line.strip().count(" ") >= 2 or is_unspaced(line[-1:])
    return has_words and any(map(str.isalpha, following)) and following[0] != "-" and not is_table
