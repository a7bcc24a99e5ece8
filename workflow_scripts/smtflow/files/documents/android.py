"""Android's string resources."""

import re
from copy import deepcopy

from lxml import etree

from smtflow.base.codes import locale_of
from smtflow.files.documents.building import Builder
from smtflow.files.documents.trees import Kind, XmlDocument, read_inline, write_inline
from smtflow.files.documents.unit import Unit
from smtflow.files.reading.safe_xml import Element, children, name_of
from smtflow.language.segments import Code

_SPECIAL = re.compile(r'((?:\\[nt])+|(?:\\u[0-9a-fA-F]{4})+|\\.|")', re.DOTALL)
_QUANTITIES = ("zero", "one", "two", "few", "many", "other")


class AndroidStrings(XmlDocument):
    def read_tree(self, root: Element) -> None:
        self._strings: list[tuple[Element, Unit, bool]] = []
        for resource in root.iterchildren("string", "string-array", "plurals"):
            if "false" in (resource.get("translatable"), root.get("translatable")):
                continue
            if name_of(resource) == "plurals":
                self._add_quantities(resource)
            for item in [resource] if name_of(resource) == "string" else children(resource, "item"):
                if not (item.text or "").strip().startswith(("@", "?")):
                    is_cdata = not len(item) and b"<![CDATA[" in etree.tostring(
                        item, with_tail=False
                    )
                    unit = read_inline(item, Builder(), _kind_of, _add_text).unit(
                        resource.get("name", "")
                    )
                    self._strings.append((item, self.add(unit), is_cdata))

    def _add_quantities(self, plurals: Element) -> None:
        """The target language may have more forms, which start from the source's `other`."""
        items = {item.get("quantity"): item for item in children(plurals, "item")}
        locale = locale_of(self.file.target_language)
        for quantity in _QUANTITIES if locale and "other" in items else ():
            if locale and quantity in locale.plural_form.tags and quantity not in items:
                copy = deepcopy(items["other"])
                copy.set("quantity", quantity)
                copy.tail = plurals.text
                items["other"].addprevious(copy)

    def write_tree(self) -> None:
        for item, unit, is_cdata in self._strings:
            if unit.target:
                write_inline(item, unit.events(), _escaped)
                text = re.sub(r"^(\s*)([@?])", r"\1\\\2", item.text or "")
                item.text = etree.CDATA(text) if is_cdata and "]]>" not in text else text or None


def _kind_of(node: Element) -> Kind:
    kinds: dict[str, Kind] = {"g": "argument", "br": "break", "sup": "script", "sub": "script"}
    return kinds.get(name_of(node), "pair" if len(node) or node.text else "point")


def _add_text(builder: Builder, text: str) -> None:
    for at, part in enumerate(_SPECIAL.split(text)):
        if at % 2 == 0:
            builder.flowing_text(part)
        elif part == '"':  # Unescaped quotes only keep the white space between them.
            builder.point(part)
        elif part[1] in "nt":
            builder.hard_break(part)
        elif len(part) == 2:
            builder.text(part[1])
        else:
            decoded = bytes.fromhex(part.replace("\\u", "")).decode("utf-16-be", "replace")
            builder.text(decoded) if decoded.isprintable() else builder.code(Code(part))


def _escaped(text: str) -> str:
    return re.sub(r"""(['"\\])""", r"\\\1", text)
