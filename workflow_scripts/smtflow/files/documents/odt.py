"""OpenDocument text: the body with its tables and notes, and the headers and footers."""

import re

from lxml import etree

from smtflow.base.codes import base_language, subtags
from smtflow.files.documents.building import Builder
from smtflow.files.documents.packages import Package
from smtflow.files.documents.trees import Kind, read_inline, write_inline
from smtflow.files.documents.unit import Unit
from smtflow.files.reading.safe_xml import Element, name_of

_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_FO = "{urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0}"
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("span", "a", "meta"), "pair"),
    **dict.fromkeys(("tab", "line-break"), "break"),
    **dict.fromkeys(("note", "annotation", "frame"), "point"),
    "s": "space",
}


class OpenDocument(Package):
    main_part = "content.xml"

    def read(self) -> None:
        self._paragraphs: list[tuple[Element, Unit]] = []
        for root in self.roots("content.xml", "styles.xml"):
            self._scripts = self._read_styles(root)
            for paragraph in list(root.iter(f"{_TEXT}p", f"{_TEXT}h")):
                if next(paragraph.iterancestors(f"{_TEXT}tracked-changes"), None) is None:
                    unit = read_inline(
                        paragraph, Builder(), self._kind_of, Builder.flowing_text
                    ).unit()
                    self._paragraphs.append((paragraph, self.add(unit)))

    def _read_styles(self, root: Element) -> set[str]:
        """Sets the language, and returns the names of the styles that raise or lower text."""
        scripts, idle = set(), set()
        language, *rest = subtags(self.file.target_language)
        for properties in root.iter(f"{_STYLE}text-properties"):
            name = properties.getparent().get(f"{_STYLE}name")
            if re.match(r"su[bp]|-?[1-9]", properties.get(f"{_STYLE}text-position", "")):
                scripts.add(name)
            if all(key.endswith("rsid") for key in properties.attrib):
                idle.add(name)
            if properties.get(f"{_FO}language") == base_language(self.file.source_language):
                properties.set(f"{_FO}language", base_language(language))
                properties.set(
                    f"{_FO}country", next((e.upper() for e in rest if len(e) == 2), "none")
                )
        # LibreOffice marks each editing session with a span, even inside a word.
        for span in root.iter(f"{_TEXT}span"):
            if span.get(f"{_TEXT}style-name") in idle:
                span.tag = "idle"
        etree.strip_tags(root, "idle")
        return scripts

    def _kind_of(self, node: Element) -> Kind:
        if node.get(f"{_TEXT}style-name") in self._scripts and len("".join(node.itertext())) < 20:
            return "script"
        if name_of(node) in _KINDS and (node.tag.startswith(_TEXT) or name_of(node) != "a"):
            return _KINDS[name_of(node)]
        # A field shows its value, as a page number does. A mark shows nothing.
        return "code" if node.tag.startswith(_TEXT) and node.text else "point"

    def write_parts(self) -> None:
        for paragraph, unit in self._paragraphs:
            if unit.target:
                write_inline(paragraph, unit.events())
