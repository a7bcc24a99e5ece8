"""Inline markup that lxml has parsed: from an element's content to a unit, and back."""

import re
from collections.abc import Callable, Iterable
from typing import Literal

from lxml import etree

from smtflow.files.documents.building import Builder
from smtflow.files.documents.document import TextDocument
from smtflow.files.reading import safe_xml
from smtflow.files.reading.safe_xml import Element, name_of
from smtflow.language.protect.spans import STRING
from smtflow.language.segments import Code, Event

Kind = Literal["pair", "opens", "closes", "code", "argument", "point", "space", "script", "break"]
"""A `pair` holds text. `opens` and `closes` are two empty siblings that mark the text between."""
_DEEPEST = 50
_PROLOG = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?")


def read_inline(
    parent: Element,
    builder: Builder,
    kind_of: Callable[[Element], Kind],
    add_text: Callable[[Builder, str], None] = Builder.text,
    depth: int = 0,
) -> Builder:
    add_text(builder, parent.text or "")
    kinds = [kind_of(child) if isinstance(child.tag, str) else "point" for child in parent]
    partners = _partners(list(parent), kinds)
    for at, (child, kind) in enumerate(zip(parent, kinds, strict=True)):
        tag = f"<{name_of(child)}/>" if isinstance(child.tag, str) else "<!---->"
        if kind == "pair" and depth < _DEEPEST:
            builder.open(tag.replace("/", ""), f"</{name_of(child)}>", child)
            read_inline(child, builder, kind_of, add_text, depth + 1)
            builder.close()
        elif at in partners:
            is_first = partners[at] > at
            builder.open(tag, tag, (child, parent[partners[at]])) if is_first else builder.close()
        elif kind in ("point", "space", "opens", "closes"):
            builder.point(tag, child, is_space=kind == "space")
        elif kind in ("script", "break"):
            (builder.script if kind == "script" else builder.hard_break)(tag, child)
        else:
            builder.code(Code(tag, role=STRING * (kind == "argument"), payload=child))
        add_text(builder, child.tail or "")
    return builder


def _partners(children: list[Element], kinds: list[Kind]) -> dict[int, int]:
    """Pairs the siblings that open and close, if they nest and have the same identifier."""
    partners, waiting = dict[int, int](), list[int]()
    for at, kind in enumerate(kinds):
        if kind == "opens" and len(waiting) < _DEEPEST:
            waiting.append(at)
        elif kind == "closes" and waiting:
            first, last = (children[each] for each in (waiting[-1], at))
            if (first.get("rid") or first.get("id")) == (
                last.get("rid") or last.get("startRef") or last.get("id")
            ):
                partners |= {waiting[-1]: at, at: waiting.pop()}
    return partners


def write_inline(
    parent: Element, events: Iterable[Event], escape: Callable[[str], str] = str
) -> None:
    """Replaces the element's content. The nodes that were read from it move, and are not copied."""
    stack, texts = [_emptied(parent)], list[str]()

    def flush() -> None:
        if text := "".join(texts):
            last = next(stack[-1].iterchildren(reversed=True), None)
            if last is None:
                stack[-1].text = text
            else:
                last.tail = text
        texts.clear()

    def append(node: Element) -> None:
        flush()
        node.tail = None
        stack[-1].append(node)

    for kind, value in events:
        node = getattr(value, "payload", None)
        if kind == "text":
            texts.append(escape(value))
        elif isinstance(node, tuple):
            append(node[kind == "close"])
        elif not etree.iselement(node):
            texts.append(value.text if kind == "code" else value.opening * (kind == "open"))
        elif kind == "close":
            if value.closing:
                flush()
                stack.pop()
        else:
            append(node)
            if kind == "open" and value.closing:
                stack.append(_emptied(node))
    flush()


def _emptied(node: Element) -> Element:
    node.text = None
    for child in list(node):
        node.remove(child)
    return node


class XmlDocument(TextDocument):
    """It is written again from its tree, under its own declaration."""

    declares_encoding, on_unencodable = True, "xmlcharrefreplace"

    def read(self, text: str) -> str:
        root, prolog = safe_xml.parse(text, self.file.origin), _PROLOG.match(text)
        assert prolog
        self.read_tree(root)

        def write() -> str:
            self.write_tree()
            return etree.tostring(root.getroottree(), encoding="unicode")

        return prolog[0] + self.slot(write) + text[len(text.rstrip()) :]

    def read_tree(self, root: Element) -> None:
        raise NotImplementedError

    def write_tree(self) -> None:
        raise NotImplementedError
