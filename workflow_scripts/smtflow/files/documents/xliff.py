"""XLIFF 1.2 and 2. Targets that are missing or new are filled, and marked for review."""

import re
from copy import deepcopy

from lxml import etree

from smtflow.base.errors import InputError
from smtflow.files.documents.building import Builder
from smtflow.files.documents.trees import Kind, XmlDocument, read_inline, write_inline
from smtflow.files.documents.unit import Unit
from smtflow.files.reading.safe_xml import Element, children, name_of

_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("g", "pc", "mrk"), "pair"),
    **dict.fromkeys(("bpt", "bx", "sc", "sm"), "opens"),
    **dict.fromkeys(("ept", "ex", "ec", "em"), "closes"),
    **dict.fromkeys(("x", "ph"), "argument"),
    "it": "point",
}
# By whether it is version 1, and whether a person has confirmed the translation.
_STATES = {
    (True, False): {"state": "needs-review-translation", "state-qualifier": "mt-suggestion"},
    (True, True): {"state": "translated"},
    (False, False): {"state": "translated", "subState": "smtflow:machine"},
    (False, True): {"state": "reviewed"},
}
_LINE_END = re.compile(r"(?<![ \t])([ \t]*+\n\s*+)")


class Xliff(XmlDocument):
    def read_tree(self, root: Element) -> None:
        if name_of(root) != "xliff":
            raise InputError(
                f"has the root <{name_of(root)}>", "Give an XLIFF file.", self.file.origin
            )
        self._is_version_1 = not root.get("version", "1").startswith("2")
        key = "target-language" if self._is_version_1 else "trgLang"
        for holder in children(root, "file") if self._is_version_1 else [root]:
            self.file.require_target(holder.get(key))
            holder.set(key, holder.get(key) or self.file.target_language.replace("_", "-"))
        self._open: list[tuple[Element, Element, list[tuple[Element, Unit]]]] = []
        for segment in root.iter("{*}trans-unit", "{*}segment"):
            if not _is_locked(segment) and (
                sources := children(segment, "seg-source") or children(segment, "source")
            ):
                self._add_segment(segment, sources[0])

    def _add_segment(self, segment: Element, source: Element) -> None:
        """The target starts as a copy of the source, or of the segments that it has already."""
        old = next(iter(children(segment, "target")), None)
        holder = segment if self._is_version_1 else segment.getparent()
        context = holder.get("resname") or holder.get("name") or holder.get("id", "")
        sources, is_new = _marked(source), old is None or _is_new(old, source)
        done = {} if is_new else _marked(old)
        if not is_new and not (sources and done.keys() == sources.keys()):
            return
        target = deepcopy(old if done else source)
        locked = {each.get("id") for each in segment.iter("{*}seg") if each.get("locked") == "true"}
        parts = []
        for key, part in _marked(target).items() or [(None, target)]:
            if done and not _is_empty(part):
                continue
            copy = deepcopy(sources[key]) if key else part
            if key not in locked:
                parts.append(
                    (
                        part,
                        self.add(read_inline(copy, Builder(), _kind_of, _add_text).unit(context)),
                    )
                )
        self._open.append((segment, target, parts))

    def write_tree(self) -> None:
        for segment, target, parts in self._open:
            if not parts or any(unit.has_words and not unit.target for _, unit in parts):
                continue
            for part, unit in parts:
                write_inline(part, unit.events())
            last = [*children(segment, "source"), *children(segment, "seg-source")][-1]
            old = next(iter(children(segment, "target")), None)
            target.tag = etree.QName(etree.QName(segment).namespace, "target").text
            target.attrib.clear()
            target.attrib.update({} if old is None else old.attrib)
            if old is None:
                before = segment.text if last.getprevious() is None else last.getprevious().tail
                tail, last.tail = last.tail, before
                segment.insert(segment.index(last) + 1, target)
            else:
                tail = old.tail
                segment.replace(old, target)
            target.tail = tail
            for _, unit in parts:
                if unit.target and unit.target.remark:
                    self._add_note(segment, target, unit.target.remark)
            is_approved = all(unit.target.is_approved for _, unit in parts if unit.target)
            for name in ("state-qualifier", "subState"):
                (target if self._is_version_1 else segment).attrib.pop(name, None)
            states = _STATES[self._is_version_1, is_approved]
            (target if self._is_version_1 else segment).attrib.update(states)

    def _add_note(self, segment: Element, target: Element, text: str) -> None:
        """Version 1 has its notes after the target, and version 2 before a unit's segments."""

        def made(name: str, **attributes: str) -> Element:
            return segment.makeelement(
                etree.QName(etree.QName(segment).namespace, name), attributes
            )

        note = made("note", **{"from" if self._is_version_1 else "category": "smtflow"})
        note.text, unit = text, segment.getparent()
        if self._is_version_1:
            note.tail, target.tail = target.tail, None
            segment.insert(segment.index(target) + 1, note)
            return
        if not children(unit, "notes"):
            own = ("{*}originalData", "{*}segment", "{*}ignorable")
            next(unit.iterchildren(*own)).addprevious(made("notes"))
        children(unit, "notes")[0].append(note)


def _marked(element: Element) -> dict[str, Element]:
    """Version 1 marks the segments of a unit inside its source and its target."""
    return {each.get("mid"): each for each in element.iter("{*}mrk") if each.get("mtype") == "seg"}


def _is_empty(element: Element) -> bool:
    return not "".join(element.itertext()).strip() and not any(
        name_of(each) != "mrk" for each in element.iterdescendants("{*}*")
    )


def _is_new(target: Element, source: Element) -> bool:
    """Many tools fill a new target with a copy of its source."""
    state = target.get("state") or target.getparent().get("state")
    is_copy = list(target.itertext()) == list(source.itertext())
    return _is_empty(target) or (is_copy and state in ("new", "needs-translation", "initial"))


def _is_locked(segment: Element) -> bool:
    nodes = [segment, *segment.iterancestors()]
    translate = next(filter(None, (node.get("translate") for node in nodes)), "yes")
    states = (each.get("state") for each in (segment, *children(segment, "target")))
    locks = (value for node in nodes[:2] for key, value in node.items() if key.endswith("locked"))
    return (
        translate == "no"
        or segment.get("approved") == "yes"
        or any(state in ("final", "signed-off", "reviewed") for state in states)
        or any(value in ("true", "yes", "locked", "1") for value in locks)
    )


def _kind_of(node: Element) -> Kind:
    if node.get("translate") == "no" or node.get("mtype") == "protected":
        return "code"
    kind = node.get("ctype") or node.get("subType") or ""
    if kind in ("lb", "xlf:lb", "x-tab") and name_of(node) in ("x", "ph"):
        return "break"
    return _KINDS.get(name_of(node), "code")


def _add_text(builder: Builder, text: str) -> None:
    """A line end before a small letter only wraps its sentence."""
    parts = _LINE_END.split(text)
    for at, part in enumerate(parts):
        if at % 2 == 0:
            builder.text(part)
        elif parts[at + 1][:1].islower() and part.count("\n") == 1 and not builder.ends_in_space:
            builder.wrap(part)
        else:
            builder.hard_break(part)
