"""SRT and WebVTT. A sentence is translated whole, and then shared out among its cues and lines."""

import html
import re
from dataclasses import dataclass
from functools import partial

from smtflow.base.errors import InputError
from smtflow.files.documents.building import Builder
from smtflow.files.documents.document import TextDocument
from smtflow.files.documents.unit import Unit
from smtflow.language.segments import Element

_TIME = r"(?:(\d+):)?(\d+):(\d+)[,.](\d+)"
# Automatic captions have a line of one space inside a cue, or no empty line before the next.
_LINE = r"(?![ \t]*\d+:\d[\d:.,]* *-->)(?:[^\S\n]*+\S.*| +(?=\n[^\d\s]))(?:\n|\Z)"
_CUE = re.compile(rf"^[ \t]*{_TIME} *--> *{_TIME}.*\n((?:{_LINE})*)", re.MULTILINE)
_TAG = re.compile(r"(</?[\w.:-]+[^<>\n]{0,200}>|\{\\[^{}\n]{0,200}\})")
_LEADING = re.compile(rf"(?:{_TAG.pattern}|[ \t])*+(?:[-–—] ?)?")
_ENDS = re.compile(r"""(?:[.!?…。！？؟।♪\]]|\.\.\.)["'”’»)]*$|\)$""")
_LONGEST_PAUSE, _MOST_LINES = 2.5, 12


@dataclass
class _Line:
    before: str
    """All since the last line's text: line ends, times, and the tags that start this line."""
    text: str
    is_first: bool
    """Whether it starts its cue."""
    starts_anew: bool
    """Whether a pause or another speaker comes before it."""


class Subtitles(TextDocument):
    def read(self, text: str) -> str:
        self._is_vtt = text.lstrip().startswith("WEBVTT")
        lines, position, last_end = list[_Line](), 0, 0.0
        for cue in _CUE.finditer(text):
            start, end = (_seconds(cue.groups()[at : at + 4]) for at in (0, 4))
            for number, line in enumerate(re.finditer(r"[^\n]+", cue[9])):
                first, last = _text_of(line[0])
                leading, offset = line[0][:first], cue.start(9) + line.start()
                pauses = number == 0 and start - last_end > _LONGEST_PAUSE
                is_new = pauses or "<v" in leading or leading.rstrip().endswith(("-", "–", "—"))
                before = text[position : offset + first]
                lines.append(_Line(before, line[0][first:last], number == 0, is_new))
                position = offset + last
            last_end = end
        if not lines and text.strip() and not self._is_vtt:
            raise InputError("has no subtitles", "Give an SRT or WebVTT file.", self.file.origin)
        groups: list[list[_Line]] = []
        for each in lines:
            group = groups[-1] if groups else []
            goes_on = group and not _ENDS.search(_TAG.sub("", group[-1].text)[-8:])
            has_words = group and all(
                any(map(str.isalpha, _TAG.sub("", e.text))) for e in (group[-1], each)
            )
            if goes_on and has_words and not each.starts_anew and len(group) < _MOST_LINES:
                group.append(each)
            else:
                groups.append([each])
        return "".join(group[0].before + self._slot_of(group) for group in groups) + text[position:]

    def _slot_of(self, lines: list[_Line]) -> str:
        builder = Builder()
        parts = [_TAG.split(line.text) for line in lines]
        closing = _closing_tags([tag for each in parts for tag in each[1::2]])
        number = 0
        for line, own in zip(lines, parts, strict=True):
            if line is not lines[0]:
                builder.wrap(line.before, is_required=line.is_first or bool(line.before.strip()))
            for at, part in enumerate(own):
                if at % 2 == 0:
                    builder.text(html.unescape(part) if self._is_vtt else part)
                    continue
                if number not in closing:
                    builder.point(part)
                else:
                    builder.open(part, end) if (end := closing[number]) else builder.close()
                number += 1
        return self.slot(partial(self._written, self.add(builder.unit())))

    def _written(self, unit: Unit) -> str:
        """A pair of tags never reaches from one cue into the next."""
        parts, held = list[str](), list[Element]()
        for kind, value in unit.events():
            if kind == "text":
                parts.append(html.escape(value, quote=False) if self._is_vtt else value)
            elif kind == "code":
                again = held if getattr(value.payload, "is_required", False) else []
                parts += [*(each.closing for each in again[::-1]), value.text]
                parts += (each.opening for each in again)
            else:
                held.append(value) if kind == "open" else held.pop()
                parts.append(value.opening if kind == "open" else value.closing)
        return "".join(parts)


def _seconds(parts: tuple[str | None, ...]) -> float:
    hours, minutes, seconds, _ = (int((part or "0")[:9]) for part in parts)
    return 3600 * hours + 60 * minutes + seconds + float(f"0.{parts[3]}")


def _text_of(line: str) -> tuple[int, int]:
    """Leaves out a dialogue's dash, and the tags that hold the whole line or reach beyond it."""
    leading = _LEADING.match(line)
    assert leading
    tags, start, end = list(_TAG.finditer(line)), leading.end(), len(line.rstrip())
    while tags and tags[-1].end() == end and tags[-1].start() >= start:
        end = len(line[: tags.pop().start()].rstrip())
    if any(tag.start() >= start and tag[0][0] == "<" for tag in tags):  # Their partners stay too.
        outer = re.match(r"(?:\{[^{}]*\}|<v[ .][^<>]*>|[ \t])*+(?:[-–—] ?)?", line)
        return outer.end() if outer else 0, len(line.rstrip())
    return start, max(start, end)


def _closing_tags(tags: list[str]) -> dict[int, str]:
    """Maps each tag that opens a pair to the one that closes it, and that one to nothing."""
    closing, waiting = dict[int, str](), list[int]()
    names = [re.split(r"[\s.>]", tag.lstrip("</"))[0] for tag in tags]
    for at, tag in enumerate(tags):
        if tag.startswith("</") and waiting and names[waiting[-1]] == names[at]:
            closing |= {waiting.pop(): tag, at: ""}
        elif tag[0] == "<" and tag[1].isalpha() and f"</{names[at]}>" in tags:
            waiting.append(at)
    return closing
