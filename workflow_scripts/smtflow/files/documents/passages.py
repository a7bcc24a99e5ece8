"""A document's passages: the runs of text and inline tags that are translated as one line."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate

from smtflow.files.documents.building import Builder
from smtflow.files.documents.tags import Token, tokens_of
from smtflow.files.documents.unit import Unit
from smtflow.language.segments import Code

_BLOCKS = frozenset([
    "address", "article", "aside", "blockquote", "body", "br", "button", "caption", "dd", "details",
    "dialog", "div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form", "h1", "h2",
    "h3", "h4", "h5", "h6", "head", "header", "hr", "html", "legend", "li", "main", "nav", "ol",
    "option", "p", "pre", "script", "section", "select", "style", "summary", "table", "tbody", "td",
    "textarea", "tfoot", "th", "thead", "title", "tr", "ul",
])  # fmt: skip
# Inside these, a line end is only a space, even where each other line is a text of its own.
_PARAGRAPHS = re.compile("p|li|d[dt]|t[dh]|h[1-6]|blockquote|(fig)?caption|title|button|summary")
_EMPHASES = frozenset(["b", "i", "u", "em", "strong", "mark", "small", "font", "sup", "sub", "g"])
_DEEPEST = 50
_LONGEST_SCRIPT = 20
_ENTITY = re.compile(r"(&#?\w{1,32};)")
_ESCAPED_TAG = re.compile(
    r"&lt;(/?)([A-Za-z][\w:.-]{0,40})( [\w:-]{1,40}=(?:(?!&[lg]t;)[^>]){0,300}| ?/)?(?:&gt;|>)"
)
_LINE_END = re.compile(r"(\r?\n)")


@dataclass
class Passage(Unit):
    spellings: dict[str, str] = field(default_factory=dict)
    """The entity that the source has for a letter."""

    def escape(self, text: str) -> str:
        return html.escape(text, quote=False).translate(str.maketrans(self.spellings))


def split_document(document: str, lines_apart: bool = False) -> Iterator[str | Passage]:
    """A string stays as it is. A line end is a space outside of `<pre>`.

    With `lines_apart`, a line end outside paragraphs ends a passage, and the others come back.
    """
    for part in split_tokens(tokens_of(document), lines_apart):
        yield part if isinstance(part, str) or lines_apart else replace(part, wraps=[])


def split_tokens(tokens: list[Token], lines_apart: bool = False) -> Iterator[str | Passage]:
    for index, token in enumerate(tokens):
        held = tokens[index + 1 : token.partner] if token.name in ("sup", "sub") else []
        if held and token.kind == "start" and token.partner:
            size = sum(len(each.raw) for each in held if each.kind == "text")
            token.is_translated &= size >= _LONGEST_SCRIPT
    breaks = _breaks(tokens, lines_apart)
    run: list[Token] = []
    index = 0
    while index < len(tokens):
        token, first = tokens[index], index
        index = index + 1 if token.is_translated else _end_of(tokens, index, breaks)
        if not token.is_translated:
            token = replace(token, raw="".join(each.raw for each in tokens[first:index]))
        if not breaks[first]:
            run.append(token)
            continue
        parts = _LINE_END.split(token.raw) if token.kind == "text" else ["", token.raw, ""]
        for at, part in enumerate(parts):
            if at % 2:
                yield from _passage(run)
                yield part
                run = []
            else:
                run.append(Token("text", raw=part))
    yield from _passage(run)


def _breaks(tokens: list[Token], lines_apart: bool) -> list[bool]:
    """Whether each token ends a passage. So do both tags of a pair that has a break inside."""
    breaks, depth, preformatted, paragraphs = [], 0, 0, 0
    for token in tokens:
        step = {"start": 1, "end": -1}.get(token.kind, 0)
        is_paired = token.partner is not None
        depth += step * (is_paired and token.name not in _BLOCKS)
        preformatted += step * (is_paired and token.name == "pre")
        paragraphs += step * (is_paired and bool(_PARAGRAPHS.fullmatch(token.name)))
        if token.kind == "text":
            breaks.append(
                ((lines_apart and not paragraphs) or preformatted > 0) and "\n" in token.raw
            )
        else:
            breaks.append(token.name in _BLOCKS or bool(step and not is_paired) or depth > _DEEPEST)
    for index in _neighbours(tokens, breaks):
        breaks[index] = True
    before = [0, *accumulate(breaks)]
    for index, token in enumerate(tokens):
        if token.partner is not None:
            first, last = sorted((index, token.partner))
            breaks[index] = before[last + 1] > before[first]
    return breaks


def _neighbours(tokens: list[Token], breaks: list[bool]) -> Iterator[int]:
    """Finds the elements that stand side by side with no words between them, as in a menu."""
    rows: list[list[int]] = [[]]
    worded = [False]

    def ended() -> list[int]:
        row, has_words = rows.pop(), worded.pop()
        is_list = len(row) > 1 and not any(tokens[at].name in _EMPHASES for at in row)
        return row if is_list and not has_words else []

    for index, token in enumerate(tokens):
        if token.kind == "end" and token.partner is not None:
            yield from ended()
        if breaks[index]:
            yield from ended()
            rows.append([])
            worded.append(False)
        elif token.kind == "start" and token.is_translated:
            rows[-1].append(index)
        if token.kind == "text":
            worded[-1] |= any(map(str.isalnum, _ENTITY.sub("", token.raw)))
        elif token.kind == "start" and token.partner is not None:
            rows.append([])
            worded.append(False)
    yield from ended()


def _end_of(tokens: list[Token], index: int, breaks: list[bool]) -> int:
    """An element that is never closed ends at the next break."""
    if (partner := tokens[index].partner) is not None:
        return partner + 1
    return next((at for at in range(index + 1, len(tokens)) if breaks[at]), len(tokens))


def _passage(tokens: list[Token]) -> Iterator[str | Passage]:
    raw = "".join(token.raw for token in tokens)
    builder, spellings = Builder(), dict[str, str]()
    texts = [at for at, token in enumerate(tokens) if token.raw.strip()]
    for at in range(texts[0], texts[-1] + 1) if texts else ():
        token = tokens[at]
        if token.kind == "text":
            text = token.raw.lstrip() if at == texts[0] else token.raw
            _add_text(builder, text.rstrip() if at == texts[-1] else text, spellings)
        elif not token.is_translated:
            is_script = token.name in ("sup", "sub")
            builder.script(token.raw) if is_script else builder.code(Code(token.raw))
        elif token.kind == "start":
            builder.open(token.raw, f"</{token.name}>")
        else:
            builder.close(token.raw) if token.kind == "end" else builder.point(token.raw)
    unit = builder.unit()
    if not any(map(str.isalnum, unit.source.text)):
        yield raw
        return
    yield raw[: len(raw) - len(raw.lstrip())]
    yield Passage(unit.source, wraps=unit.wraps, spellings=spellings)
    yield raw[len(raw.rstrip()) :]


def _add_text(builder: Builder, raw: str, spellings: dict[str, str]) -> None:
    """A tag that is shown as text is kept whole. A lone `&lt;name&gt;` may be a word, though."""
    tags, end = list(_ESCAPED_TAG.finditer(raw)), 0
    closed = {tag[2] for tag in tags if tag[1]}
    for tag in (tag for tag in tags if tag[3] or tag[2] in closed):
        _add_words(builder, raw[end : tag.start()], spellings)
        builder.code(Code(tag[0], "entities"))
        end = tag.end()
    _add_words(builder, raw[end:], spellings)


def _add_words(builder: Builder, raw: str, spellings: dict[str, str]) -> None:
    """An entity that is part of a word is translated with it, and any other is kept."""
    for at, part in enumerate(_ENTITY.split(raw)):
        text = html.unescape(part)
        if at % 2 == 0:
            builder.flowing_text(part)
        elif text.isspace():
            builder.point(part, is_space=True)
        elif len(text) == 1 and (text.isalpha() or text in "'’\xad"):
            spellings[text] = part
            builder.text(text)
        else:
            builder.code(Code(part, "entities"))
