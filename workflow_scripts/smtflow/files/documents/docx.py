"""Word's DOCX: the body with its tables and text boxes, headers, footers, notes and comments.

Word cuts a paragraph into runs wherever it was edited. So each paragraph is first rewritten as text
with inline elements, and its translation is cut into runs again.
"""

import re
from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from itertools import groupby

from lxml import etree

from smtflow.base.codes import base_language
from smtflow.files.documents.building import Builder
from smtflow.files.documents.packages import Package
from smtflow.files.documents.trees import Kind, read_inline, write_inline
from smtflow.files.documents.unit import Unit
from smtflow.files.reading.safe_xml import Element, name_of

_PARTS = ("document*", "footnotes", "endnotes", "header*", "footer*", "comments")
_CONTAINERS = ("hyperlink", "ins", "moveto", "smarttag", "customxml", "dir", "bdo")
_IDLE = ("prooferr", "lastrenderedpagebreak", "softhyphen")
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("format", "link", *_CONTAINERS), "pair"),
    **dict.fromkeys(("tab", "ptab", "br", "cr"), "break"),
    **dict.fromkeys(
        ("field", "fldsimple", "sdt", "omath", "sym", "object", "nobreakhyphen"), "code"
    ),
    "script": "script",
}
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_LONGEST_SCRIPT = 20
# Finds raised or lowered text in the description of a format.
_SHIFTED = re.compile(rb"'su(?:b|per)script'|}position', \[\('[^']*', '-?[1-9]")


class WordDocument(Package):
    main_part = "word/document.xml"

    def read(self) -> None:
        self._paragraphs: list[tuple[Element, list[Element], Unit]] = []
        self._formats: list[Element | None] = []
        """Each container's `format` attribute is the number of its text's run properties here."""
        self._ends: list[tuple[list[Element], list[Element]]] = []
        """The runs that start and end each link that is a field."""
        for root in self.roots(*(f"word/{name}.xml" for name in _PARTS)):
            self._w = f"{{{etree.QName(root).namespace}}}"
            for paragraph in list(root.iter(f"{self._w}p", f"{self._w}sdtContent")):
                if any(map(str.isalpha, "".join(self._texts(paragraph)))):
                    head = self._as_inline(paragraph)
                    unit = read_inline(paragraph, Builder(), _kind_of).unit()
                    self._paragraphs.append((paragraph, head, self.add(unit)))
        for root in self.roots(*(f"word/{name}.xml" for name in (*_PARTS, "styles"))):
            for mark in root.iter(f"{self._w}lang"):
                self._set_language(mark)
        for properties in self._formats:
            for mark in () if properties is None else properties.iter(f"{self._w}lang"):
                self._set_language(mark)

    def _set_language(self, mark: Element) -> None:
        if base_language(mark.get(f"{self._w}val") or "?") == base_language(
            self.file.source_language
        ):
            mark.set(f"{self._w}val", self.file.target_language.replace("_", "-"))

    def _texts(self, container: Element) -> Iterator[str]:
        for child in container.iterchildren("{*}*"):
            if name_of(child) == "r":
                yield from (text.text or "" for text in child.iterchildren(f"{self._w}t"))
            elif name_of(child) in _CONTAINERS:
                yield from self._texts(child)

    def _as_inline(self, container: Element) -> list[Element]:
        """Rewrites the container's runs as text and inline elements. Returns its properties."""
        head = [each for each in container if name_of(each).endswith("pr")]
        nodes = [each for each in container if each not in head]
        container[:], container.text = [], None
        self._fill(container, self._with_fields(list(self._single_runs(nodes))))
        return head

    def _single_runs(self, nodes: list[Element]) -> Iterator[Element]:
        """Gives each child of a run a run of its own."""
        for node in nodes:
            node.tail = None
            if name_of(node) != "r":
                yield from [node] * (name_of(node) not in _IDLE)
                continue
            properties = node.find(f"{self._w}rPr")
            for child in [
                each for each in node if each is not properties and name_of(each) not in _IDLE
            ]:
                child.tail = None
                yield self._run(properties, child, node)

    def _run(self, properties: Element | None, child: Element, like: Element) -> Element:
        run = like.makeelement(f"{self._w}r")
        run.extend([child] if properties is None else [deepcopy(properties), child])
        return run

    def _with_fields(self, nodes: list[Element]) -> list[Element]:
        """Gathers the runs of each field that ends among these nodes."""
        result: list[Element] = []
        starts: list[int] = []
        for node in nodes:
            result.append(node)
            if self._field_mark(node) == "begin":
                starts.append(len(result) - 1)
            elif self._field_mark(node) == "end" and starts:
                start = starts.pop()
                result[start:] = [self._field(result[start:])]
        return result

    def _field_mark(self, node: Element) -> str | None:
        return node[-1].get(f"{self._w}fldCharType") if name_of(node) == "r" else None

    def _field(self, runs: list[Element]) -> Element:
        """A link's text is translated. Any other field's is its value, which Word works out."""
        marks = list(map(self._field_mark, runs))
        code = "".join(each.text or "" for run in runs for each in run.iter(f"{self._w}instrText"))
        if not (code.strip().startswith("HYPERLINK") and "separate" in marks):
            (field := etree.Element("field")).extend(runs)
            return field
        middle = marks.index("separate") + 1
        link = etree.Element("link", ends=str(len(self._ends)))
        self._ends.append((runs[:middle], runs[-1:]))
        self._fill(link, runs[middle:-1])
        return link

    def _fill(self, container: Element, nodes: list[Element]) -> None:
        """The container's commonest format becomes its own, and each other one an element."""

        def key(node: Element) -> bytes | None:
            if name_of(node) != "r" or name_of(node[-1]) != "t":
                return None
            own = (
                each
                for each in (node[0] if len(node) > 1 else ())
                if name_of(each) not in ("lang", "noproof")
            )
            return repr([(each.tag, sorted(each.items())) for each in own]).encode()

        groups = [(format_, list(runs)) for format_, runs in groupby(nodes, key)]
        texts = [
            "".join(run[-1].text or "" for run in runs) if format_ else ""
            for format_, runs in groups
        ]
        sizes = Counter[bytes | None]()
        for (format_, _), text in zip(groups, texts, strict=True):
            sizes[format_] += len(text) * (format_ is not None and not _SHIFTED.search(format_))
        usual = max(sizes, key=sizes.__getitem__, default=None)
        for (format_, runs), text in zip(groups, texts, strict=True):
            if format_ is None:
                for node in runs:
                    if name_of(node) in _CONTAINERS:
                        node.set("ends", str(len(self._ends)))
                        self._ends.append(([], []))
                        self._ends[int(node.get("ends"))][0].extend(self._as_inline(node))
                container.extend(runs)
                continue
            is_script = _SHIFTED.search(format_) and len(text) < _LONGEST_SCRIPT
            holder = etree.SubElement(container, "script" if is_script else "format")
            holder.text = text
            holder.set("format", str(len(self._formats)))
            self._formats.append(runs[0][0] if len(runs[0]) > 1 else None)
            if format_ == usual and not is_script:
                container.set("format", holder.get("format"))
                holder.tag = "usual"
        etree.strip_tags(container, "usual")

    def write_parts(self) -> None:
        for paragraph, head, unit in self._paragraphs:
            write_inline(paragraph, unit.events())
            paragraph[:] = head + self._as_runs(paragraph, None)

    def _as_runs(self, container: Element, properties: Element | None) -> list[Element]:
        if (number := container.attrib.pop("format", None)) is not None:
            properties = self._formats[int(number)]

        def runs_of(text: str | None) -> list[Element]:
            node = container.makeelement(f"{self._w}t", {_SPACE: "preserve"})
            node.text = text
            return [self._run(properties, node, container)] if text else []

        result, container.text = runs_of(container.text), None
        for child in list(container):
            after, child.tail = runs_of(child.tail), None
            first, last = (
                self._ends[int(child.attrib.pop("ends"))] if child.get("ends") else ([], [])
            )
            if child.tag == "field":
                result += list(child)
            elif child.tag in ("format", "script", "link"):
                result += first + self._as_runs(child, properties) + last
            else:
                if name_of(child) in _CONTAINERS:
                    child[:] = first + self._as_runs(child, properties)
                result.append(child)
            result += after
        return result


def _kind_of(node: Element) -> Kind:
    return _KINDS.get(name_of(node[-1] if name_of(node) == "r" else node), "point")
