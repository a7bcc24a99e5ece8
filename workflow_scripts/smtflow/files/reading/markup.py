"""The campaigns' files that only look like XML: their SGML, and IWSLT's train.tags.

They hold bare `&` and `<`, which an XML parser refuses or drops. So the few elements that matter
are found by scanning, and all else inside a segment is text.
"""

import re
from collections.abc import Iterable, Iterator
from html import unescape
from html.entities import html5

from smtflow.base.errors import InputError

_TALK_METADATA = re.compile(
    r"\s*</?(doc|url|keywords|speaker|talkid|title|description|reviewer|translator)[\s>/]"
)
_TRANSCRIPT_TAG = re.compile("</?transcript>")
_DOCUMENT_START = re.compile(
    r"\s*<(\?xml|!doctype|!--|(mteval|srcset|refset|tstset|doc|seg|tmx)[\s>])", re.IGNORECASE
)
_REFERENCE = re.compile(r"<!\[CDATA\[(.*?)\]\]>|&(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w+);", re.DOTALL)
_AROUND = re.compile(r"<(/?)(srcset|refset|tstset|doc)\b([^<>]*)>", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"""(\w++)\s*=\s*["']?([^"'\s]*)""")
_SEGMENT = re.compile(r"<(/?)seg(?=[\s>/])[^<>]*?(/?)>", re.IGNORECASE)


def guess_markup(head: str) -> str | None:
    """The format of a file that begins with `head`, or None for one without markup."""
    if _DOCUMENT_START.match(head):
        if re.search(r"<tmx[\s>]", head, re.IGNORECASE):
            return "tmx"
        if re.search(r"<seg[\s>/]|<!ENTITY|\A\s*<(\?xml|mteval|\w{3}set)", head, re.IGNORECASE):
            return "xml"
    is_talk = _TALK_METADATA.match(head) and re.search(r"^\s*<(url|talkid)>", head, re.MULTILINE)
    return "tags" if is_talk else None


def read_tags(lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        if not _TALK_METADATA.match(line) and not _TRANSCRIPT_TAG.fullmatch(line.strip()):
            yield _resolve(_TRANSCRIPT_TAG.sub("", line))


def _resolve(text: str) -> str:
    """Replace character references and CDATA sections, once; a bare `&` stays."""

    def replace(match: re.Match[str]) -> str:
        if match[1] is not None:
            return match[1]
        return unescape(match[0]) if match[2][0] == "#" or f"{match[2]};" in html5 else match[0]

    return _REFERENCE.sub(replace, text)


def _outside_comments(lines: Iterable[str]) -> Iterator[str]:
    """Blank the comments that begin a line."""
    in_comment = False
    for line in lines:
        if in_comment or line.lstrip().startswith("<!--"):
            _, end, line = line.partition("-->")
            in_comment = not end
        yield line


def scan_segments(
    lines: Iterable[str], origin: str
) -> Iterator[tuple[dict[str, dict[str, str]], str]]:
    """Each segment's text, after the attributes of the set and the document that it is in."""
    around: dict[str, dict[str, str]] = {}
    content: list[str] = []
    opened_at = 0  # The line of the open segment; 0 outside one.
    for number, line in enumerate(_outside_comments(lines), 1):
        start = 0
        for match in _SEGMENT.finditer(line):
            closes, is_empty = bool(match[1]), bool(match[2])
            if closes != bool(opened_at):
                raise _unbalanced(origin, opened_at or number)
            text = line[start : match.start()]
            around = around if closes else _after(around, text)
            if closes or is_empty:
                yield around, _resolve(" ".join([*content, text])) if closes else ""
            content, start = [], match.end()
            opened_at = 0 if closes or is_empty else number
        if opened_at:
            content.append(line[start:])
        else:
            around = _after(around, line[start:])
    if opened_at:
        raise _unbalanced(origin, opened_at)


def _after(around: dict[str, dict[str, str]], text: str) -> dict[str, dict[str, str]]:
    for closes, name, attributes in _AROUND.findall(text):
        around = {key: value for key, value in around.items() if key != name.lower()}
        if not closes:
            around[name.lower()] = {
                key.lower(): value for key, value in _ATTRIBUTE.findall(attributes)
            }
    return around


def _unbalanced(origin: str, line: int) -> InputError:
    return InputError(
        "has a <seg> or </seg> without its partner",
        "Mend the tag, or get the whole file if it is cut short.",
        origin,
        line,
    )
