"""Streaming XML with lxml. Nothing outside the file is read, and no entity is expanded."""

import re
from collections.abc import Iterable, Iterator
from html.entities import html5
from itertools import chain
from typing import Any

from lxml import etree

from smtflow.base.errors import InputError
from smtflow.language.tokens.spacing import is_unspaced

Element = Any

# Translation tools write these, though XML 1.0 forbids them.
_CONTROL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0*(?:1?[b-cB-Ce-fE-F]|1[0-9aAdD]|[0-8])|0*(?:[0-8]|1[124-9]|2\d|3[01]));"
)
_LONGEST_REFERENCE = 12
# The codes of TMX and XLIFF, whose content is the original document's markup.
_PAIRED_CODES = frozenset(["bpt", "ept", "bx", "ex", "sc", "ec", "sm", "em"])
_LONE_CODES = frozenset(["ph", "it", "ut", "x"])
_WITHIN_WORDS = re.compile("index|note|hyphen|bold|italic|font|ulined|color|link")


def name_of(element: Element) -> str:
    """Without its namespace."""
    return str(element.tag).rpartition("}")[2].lower()


def children(element: Element, name: str) -> list[Element]:
    return [child for child in element if name_of(child) == name]


def elements(text: Iterable[str], names: Iterable[str], origin: str) -> Iterator[Element]:
    """Each is whole, and has its ancestors, until the next is taken."""
    parser = etree.XMLPullParser(
        events=["end"],
        tag=[f"{{*}}{spelling}" for name in names for spelling in (name, name.upper())],
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        for block in chain(_without_controls(text), [None]):
            parser.close() if block is None else parser.feed(block.encode())
            for _, element in parser.read_events():
                yield element
                element.clear(keep_tail=True)
                for node in (element, *element.iterancestors()):
                    while node.getparent() is not None and node.getprevious() is not None:
                        del node.getparent()[0]
    except etree.XMLSyntaxError as error:
        raise _unreadable(error, origin) from None


def parse(text: str, origin: str) -> Element:
    """Reads a whole document, with its comments, to be changed and written again."""
    if declared := re.search("<!ENTITY", text):
        problem = "declares XML entities, which can expand without bound"
        line = text.count("\n", 0, declared.start()) + 1
        raise InputError(problem, "Remove the declarations and write the text out.", origin, line)
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, load_dtd=False, no_network=True, strip_cdata=False
    )
    try:
        return etree.fromstring("".join(_without_controls([text])).encode(), parser)
    except etree.XMLSyntaxError as error:
        raise _unreadable(error, origin) from None


def _unreadable(error: etree.XMLSyntaxError, origin: str) -> InputError:
    reason = re.sub(r",? (line \d+|use XML_PARSE).*", "", str(error.msg), flags=re.DOTALL)
    remedy = "Mend it there, or export the file again."
    return InputError(f"is not XML that can be read ({reason})", remedy, origin, error.lineno)


def _without_controls(text: Iterable[str]) -> Iterator[str]:
    rest, is_first = "", True
    for block in text:
        block = rest + block
        if is_first:
            block = re.sub(r"\A\ufeff?(\s*)(<\?xml[^>]*>)?", r"\1", block)
            is_first = False
        cut = block.rfind("&", -_LONGEST_REFERENCE)
        block, rest = (block[:cut], block[cut:]) if cut >= 0 else (block, "")
        yield _CONTROL.sub(" ", block)
    yield rest


def text_of(element: Element, origin: str) -> str:
    """Without inline codes and what they hold, such as a footnote."""
    if not len(element):
        return element.text or ""
    text, may_part_words = "", False
    for piece in _pieces(element, origin):
        if piece is None:
            may_part_words = True
        elif piece:
            # A line break or an image stood there.
            is_glued = (
                text and piece[0].isalnum() and text[-1] not in "([-'’/" and not is_unspaced(piece)
            )
            text += " " * bool(may_part_words and is_glued) + piece
            may_part_words = False
    return text


def _pieces(element: Element, origin: str) -> Iterator[str | None]:
    yield element.text or ""
    for child in element:
        name = name_of(child)
        if child.tag is etree.Entity:
            if f"{child.name};" not in html5:
                problem = f"has the unknown entity {child.text}"
                raise InputError(problem, "Write its text out.", origin, element.sourceline)
            yield html5[f"{child.name};"]
        elif name in _LONE_CODES:
            kind = child.get("type") or child.get("ctype") or ""
            yield "" if _WITHIN_WORDS.search(kind) else None
        elif name not in _PAIRED_CODES and child.get("mtype") != "x-sdl-deleted":
            yield from _pieces(child, origin)
        yield child.tail or ""
