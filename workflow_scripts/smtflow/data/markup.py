"""IWSLT XML, WMT SGML, TMX and train.tags files.

Published files hold bare `&` and `<`, which an XML parser refuses or drops. So the few elements
that matter are found by scanning, and all else inside a segment is text.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from html import unescape
from html.entities import html5

from smtflow.data.languages import base_code
from smtflow.errors import InputError

_TALK_METADATA = re.compile(
    r"\s*</?(doc|url|keywords|speaker|talkid|title|description|reviewer|translator)[\s>/]"
)
_TRANSCRIPT_TAG = re.compile("</?transcript>")
_DOCUMENT_START = re.compile(
    r"\s*<(\?xml|!doctype|!--|(mteval|srcset|refset|tstset|doc|seg|tmx)[\s>])", re.IGNORECASE
)
_REFERENCE = re.compile(r"<!\[CDATA\[(.*?)\]\]>|&(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w+);", re.DOTALL)
_VARIANT = re.compile(
    r"""<tuv\s[^>]*?\blang\s*=\s*["']([^"']*)["'][^>]*>(.*?)</tuv\s*>""", re.DOTALL | re.IGNORECASE
)
_INLINE_CODE = re.compile(
    r"<(?:bpt|ept|ph|it|ut)\b[^<>]*/>|<(bpt|ept|ph|it|ut)\b[^<>]*>.*?</\1>|</?hi\b[^<>]*>",
    re.DOTALL,
)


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


def read_segments(lines: Iterable[str], origin: str) -> Iterator[str]:
    return map(_resolve, _elements(_outside_comments(lines, origin), "seg", origin))


def read_tmx(lines: Iterable[str], languages: list[str], origin: str) -> Iterator[list[str]]:
    """Each unit's text in `languages`; empty where a unit lacks one."""
    seen: set[str] = set()
    filled: set[str] = set()
    for unit in _elements(_outside_comments(lines, origin), "tu", origin):
        variants = [(code.lower(), body) for code, body in _VARIANT.findall(unit)]
        seen.update(code for code, _ in variants)
        taken: Counter[str] = Counter()
        row = []
        for language in languages:
            bodies = _variants_in(language, variants)[taken[language] :][:1]
            taken[language] += 1
            text = "".join(_elements(bodies, "seg", origin))
            row.append(_resolve(_INLINE_CODE.sub("", text)))
            filled.update([language] if bodies else [])
        yield row
    if missing := [language for language in languages if language not in filled]:
        found = ", ".join(sorted(seen)) or "(none)"
        raise InputError(f"has no text in {missing[0]}", f"Choose from: {found}.", origin)


def _variants_in(language: str, variants: list[tuple[str, str]]) -> list[str]:
    exact = [body for code, body in variants if code == language.lower().replace("_", "-")]
    return exact or [body for code, body in variants if base_code(code) == language.lower()]


def _resolve(text: str) -> str:
    """Replace character references and CDATA sections, once; a bare `&` stays."""

    def replace(match: re.Match[str]) -> str:
        if match[1] is not None:
            return match[1]
        return unescape(match[0]) if match[2][0] == "#" or f"{match[2]};" in html5 else match[0]

    return _REFERENCE.sub(replace, text)


def _outside_comments(lines: Iterable[str], origin: str) -> Iterator[str]:
    """Blank the comments that begin a line, and refuse entity declarations."""
    in_comment = in_body = False
    for number, line in enumerate(lines, 1):
        if in_comment or line.lstrip().startswith("<!--"):
            _, end, line = line.partition("-->")
            in_comment = not end
        if not in_body:
            prolog, body, _ = line.lower().partition("<seg")
            in_body = bool(body)
            if "<!entity" in prolog:
                raise InputError(
                    "declares XML entities, which can expand without bound",
                    "Remove the declarations and write the text out.",
                    origin,
                    number,
                )
        yield line


def _elements(lines: Iterable[str], name: str, origin: str) -> Iterator[str]:
    """The content of each element called `name`. Such elements do not nest."""
    tag = re.compile(rf"<(/?){name}(?=[\s>/])[^<>]*?(/?)>", re.IGNORECASE)
    content: list[str] = []
    opened_at = 0  # The line of the open element; 0 outside one.
    for number, line in enumerate(lines, 1):
        start = 0
        for match in tag.finditer(line):
            closes, is_empty = bool(match[1]), bool(match[2])
            if closes != bool(opened_at):
                raise _unbalanced(name, origin, opened_at or number)
            if closes or is_empty:
                yield " ".join([*content, line[start : match.start()]]) if closes else ""
            content, start = [], match.end()
            opened_at = 0 if closes or is_empty else number
        if opened_at:
            content.append(line[start:])
    if opened_at:
        raise _unbalanced(name, origin, opened_at)


def _unbalanced(name: str, origin: str, line: int) -> InputError:
    return InputError(
        f"has a <{name}> or </{name}> without its partner",
        "Mend the tag, or get the whole file if it is cut short.",
        origin,
        line,
    )
