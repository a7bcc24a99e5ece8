"""Markdown, as CommonMark with tables. markdown-it-py parses it, and only its text is replaced."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import accumulate, pairwise
from typing import Any

from markdown_it import MarkdownIt, rules_inline

from smtflow.files.documents.building import Builder
from smtflow.files.documents.html import Html
from smtflow.files.documents.plain import message
from smtflow.files.documents.tags import KEPT_ELEMENTS
from smtflow.files.documents.unit import Unit
from smtflow.language.protect.spans import TAGS
from smtflow.language.segments import Code

_FRONT_MATTER = re.compile(r"(---|\+\+\+)\n(?:.*\n)*?(?:\1|\.\.\.)(?:\n|\Z)")
# What common extensions add: footnotes, alerts, a heading's identifier, and mathematics.
_EXTENSIONS = re.compile(
    r"(\[\^[^\]\s]{1,80}\](?::(?= ))?|^\[![A-Z]+\]|\{[#.:][^{}]{1,200}\}$"
    r"|\$\$?[^\s$][^$]{0,300}(?<!\s)\$\$?(?!\d))"
)
_SPECIAL = re.compile(r"[\\`*_\[\]<>#~]")
_BLOCK_START = re.compile(r"(?:[-+=>#]|\d{1,9}(?=[.)]))(?=[.)]?(?: |$))")


def _recording(rule: Callable[[Any, bool], bool]) -> Callable[[Any, bool], bool]:
    """Makes an inline rule note its source text, which the parser would otherwise normalise."""

    def record(state: Any, silent: bool) -> bool:
        start, count = state.pos, len(state.tokens)
        if not rule(state, silent):
            return False
        if new := [token for token in state.tokens[count:] if token.type != "text"]:
            new[0].meta["source"] = state.src[start : state.pos]
            if rule in (rules_inline.link, rules_inline.image):
                bracket = start + (rule is rules_inline.image)
                middle = state.md.helpers.parseLinkLabel(state, bracket, False)
                new[-1].meta |= {
                    "label": state.src[bracket + 1 : middle],
                    "end": state.src[middle : state.pos],
                }
        return True

    return record


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"]).disable("text_join")
    rules = {
        name: getattr(rules_inline, name)
        for name in ("link", "image", "autolink", "html_inline", "entity", "escape")
    }
    for name, rule in (rules | {"backticks": rules_inline.backtick}).items():
        parser.inline.ruler.at(name, _recording(rule))
    return parser


class Markdown(Html):
    declares_encoding, on_unencodable = False, "strict"
    lines_apart = True  # Some blocks of HTML are only so while their tag has a line to itself.

    def read(self, text: str) -> str:
        front = _FRONT_MATTER.match(text)
        head, text = (front[0], text[front.end() :]) if front else ("", text)
        starts = [0, *accumulate(map(len, re.findall(r"[^\r\n]*(?:\r\n?|\n|\Z)", text)))]
        parts, position, in_table = [head], 0, False
        for token in _parser().parse(text):
            in_table = {"table_open": True, "table_close": False}.get(token.type, in_table)
            if (
                token.type == "html_block"
                and token.map
                and not token.level
                and ">" in token.content
            ):
                start, end = (starts[line] for line in token.map)
                slot = super().read(text[start:end])
            elif token.type == "inline" and token.map and token.content.strip():
                lines = starts[token.map[0] : token.map[1] + 1]
                if not (found := list(_places(token.content, text, lines, position, in_table))):
                    continue
                start, end = found[0][0], found[-1][1]
                gaps = [text[first[1] : second[0]] for first, second in pairwise(found)]
                unit = self.add(self._unit(token.children or [], iter(gaps)))
                slot = self.slot(partial(_written, unit, text[start:end], in_table))
            else:
                continue
            parts += [text[position:start], slot]
            position = end
        return "".join([*parts, text[position:]])

    def _unit(self, tokens: Sequence[Any], gaps: Iterator[str]) -> Unit:
        builder, stream = Builder(), _with_whole_elements(tokens)

        def as_written(text: str) -> str:
            return re.sub(r"[ \t]*\n[ \t]*", lambda match: next(gaps, match[0]), text)

        for token in stream:
            kind, source = token.type, token.meta.get("source", "")
            if kind == "text":
                _add_text(builder, token.content)
            elif kind == "softbreak":
                (builder.point if builder.is_empty else builder.wrap)(next(gaps, "\n"))
            elif kind == "hardbreak":
                builder.hard_break("\\" * source.startswith("\\") + next(gaps, "  \n"))
            elif token.markup == "autolink":
                builder.code(Code(source))
                next(each for each in stream if each.type == "link_close")
            elif kind == "link_close":
                builder.close(as_written(_full_reference(token.meta)))
            elif kind == "image":
                label = token.meta["label"]
                is_plain = not (_SPECIAL.search(label) or "\n" in label)
                shown = (
                    self.unit_slot(message(label), partial(_escaped, ""))
                    if is_plain
                    else as_written(label)
                )
                builder.code(Code(f"![{shown}{as_written(_full_reference(token.meta))}"))
            elif token.nesting:
                mark = "[" if kind == "link_open" else token.markup
                builder.open(mark, mark) if token.nesting > 0 else builder.close()
            elif kind == "html_inline":
                _add_tag(builder, token, as_written(source))
            else:
                builder.code(Code(as_written(source or token.markup or token.content)))
        return builder.unit()


def _with_whole_elements(tokens: Sequence[Any]) -> Iterator[Any]:
    """Makes one token of an element that stays whole, such as `<kbd>`, if it holds only text."""
    at = 0
    while at < len(tokens):
        token, name = tokens[at], _name_of(tokens[at])
        held = [each.type for each in tokens[at + 1 : at + 3]]
        if name in (*KEPT_ELEMENTS, "sup", "sub") and held == ["text", "html_inline"]:
            token.meta |= {
                "source": "".join(each.content for each in tokens[at : at + 3]),
                "whole": True,
            }
            at += 2
        at += 1
        yield token


def _add_text(builder: Builder, text: str) -> None:
    for at, part in enumerate(_EXTENSIONS.split(text)):
        if at % 2 == 0:
            builder.text(part)
        else:
            builder.code(Code(part)) if part[0] == "$" else builder.point(part)


def _name_of(token: Any) -> str:
    return re.split(r"[\s/>]", token.content[1:].lower())[0] if token.type == "html_inline" else ""


def _add_tag(builder: Builder, token: Any, source: str) -> None:
    if _name_of(token) == "br":
        builder.hard_break(source)
    elif not token.meta.get("whole"):
        builder.code(Code(source, TAGS))
    else:
        builder.script(source) if _name_of(token) in ("sup", "sub") else builder.code(Code(source))


def _full_reference(meta: dict[str, str]) -> str:
    """A link such as `[text]` finds its address by its text, which is about to change."""
    return f"][{meta['label']}]" if meta["end"] in ("]", "][]") else meta["end"]


def _places(
    content: str, text: str, starts: Sequence[int], position: int, in_table: bool
) -> Iterator[tuple[int, int]]:
    """Finds each line of a block's content in the source. All are found, or none."""
    found = []
    for line, start, end in zip(content.split("\n"), starts, starts[1:], strict=False):
        line = line.strip(" \t").replace("|", "\\|") if in_table else line.strip(" \t")
        at = (
            text.find(line, max(start, position), end) if in_table else text.rfind(line, start, end)
        )
        found.append((at, at + len(line)))
    return iter(found if all(start >= position for start, _ in found) else [])


def _escaped(source: str, text: str) -> str:
    """A special character that the source's text has too is as harmless as it was there."""
    return _SPECIAL.sub(lambda match: match[0] if match[0] in source else f"\\{match[0]}", text)


def _written(unit: Unit, old: str, in_table: bool) -> str:
    has_images = any(code.text.startswith("![") for code in unit.source.codes)
    if unit.target is None and not has_images:
        return old
    text = unit.written(partial(_escaped, unit.source.text))
    if (mark := _BLOCK_START.match(text)) and not _BLOCK_START.match(old):
        cut = mark.end() if mark[0].isdigit() else 0
        text = f"{text[:cut]}\\{text[cut:]}"
    return text.replace("|", "\\|") if in_table else text
