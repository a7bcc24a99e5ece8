"""The files of translation tools: TMX, TBX, XLIFF 1.2 and 2, and Android's strings."""

import logging
import re
from collections.abc import Iterable, Iterator

from smtflow.files.reading.languages import is_variant_of
from smtflow.files.reading.safe_xml import Element, children, elements, name_of, text_of
from smtflow.files.reading.variants import InContext, Variant

logger = logging.getLogger(__name__)

_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_ANDROID_ESCAPE = re.compile(r'\\u([0-9a-fA-F]{4})|\\(.)|"', re.DOTALL)


def tmx_units(text: Iterable[str], origin: str) -> Iterator[list[Variant]]:
    for unit in elements(text, ["tu"], origin):
        variants = [
            (variant.get(_XML_LANG) or variant.get("lang") or "?", text_of(segment, origin))
            for variant in children(unit, "tuv")
            for segment in children(variant, "seg")[:1]
        ]
        contexts = (each.text for each in children(unit, "prop") if each.get("type") == "x-context")
        yield InContext(variants, next(contexts, None) or "")


def xliff_units(text: Iterable[str], origin: str) -> Iterator[list[Variant]]:
    """Leaves out suggestions, unfinished or unapproved targets, and untranslatable units."""
    unfinished = 0
    for unit in elements(text, ["trans-unit", "unit"], origin):
        known: dict[str, str] = {}
        for node in reversed([unit, *unit.iterancestors()]):
            known |= node.attrib
        if known.get("translate") == "no":
            continue
        codes = (
            known.get("source-language") or known.get("srcLang"),
            known.get("target-language") or known.get("trgLang"),
        )
        for source, target in _xliff_pairs(unit):
            texts = ["" if side is None else text_of(side, origin) for side in (source, target)]
            own = [
                _xliff_language(side) or code
                for side, code in zip((source, target), codes, strict=True)
            ]
            if texts[1] and (
                _is_unfinished(target) or not is_variant_of(own[1] or "", codes[1] or own[1] or "")
            ):
                texts[1], own[1], unfinished = "", codes[1] or own[1], unfinished + 1
            context = unit.get("resname") or unit.get("name") or unit.get("id", "")
            yield InContext(zip(own, texts, strict=True), context)
    if unfinished:
        message = "%s: left out %d targets that are unfinished, unapproved or in another language"
        logger.warning(message, origin, unfinished)


def _xliff_language(side: Element | None) -> str | None:
    holders = () if side is None else (side, *side.iterancestors("{*}source", "{*}target"))
    return next(filter(None, (each.get(_XML_LANG) for each in holders)), None)


def _is_unfinished(target: Element) -> bool:
    return any(
        node.get("approved") == "no"
        or node.get("subState") == "smtflow:machine"
        or re.match("new|initial|needs-", node.get("state", ""))
        for node in (target, *target.iterancestors())
    )


def _xliff_pairs(unit: Element) -> Iterator[tuple[Element | None, Element | None]]:
    def child(parent: Element, name: str) -> Element | None:
        return next(iter(children(parent, name)), None)

    def marked(parent: Element | None) -> dict[str, Element]:
        marks = () if parent is None else parent.iter("{*}mrk")
        return {mark.get("mid"): mark for mark in marks if mark.get("mtype") == "seg"}

    for segment in children(unit, "segment") if name_of(unit) == "unit" else [unit]:
        target = child(segment, "target")
        sources, targets = marked(child(segment, "seg-source")), marked(target)
        if sources and targets:
            yield from ((source, targets.get(key)) for key, source in sources.items())
        else:
            yield child(segment, "source"), target


def tbx_units(text: Iterable[str], origin: str) -> Iterator[list[Variant]]:
    """Gives a concept once for each of its synonyms. Deprecated terms come last."""
    for concept in elements(text, ["termEntry", "conceptEntry"], origin):
        terms: dict[str, list[str]] = {}
        for group in concept.iter("{*}langSet", "{*}langSec"):
            ranked = sorted(group.iter("{*}term"), key=_is_deprecated)
            terms[group.get(_XML_LANG) or "?"] = [text_of(term, origin) for term in ranked] or [""]
        yield [(code, own[0]) for code, own in terms.items()]
        for code, own in terms.items():
            for synonym in own[1:]:
                yield [(each, synonym if each == code else terms[each][0]) for each in terms]


def _is_deprecated(term: Element) -> bool:
    notes = term.getparent().iter("{*}termNote")
    return any(re.match("deprecated|superseded|notRecommended", note.text or "") for note in notes)


def android_strings(text: Iterable[str], origin: str) -> dict[str, str]:
    """Maps names to strings, and leaves out references and strings that are not translatable."""
    strings = {}
    for element in elements(text, ["string", "string-array", "plurals"], origin):
        if element.get("translatable") == "false":
            continue
        items = [element] if name_of(element) == "string" else children(element, "item")
        for index, item in enumerate(items):
            if not (value := text_of(item, origin).strip()).startswith(("@", "?")):
                key = (
                    f"{element.get('name')} {element.get('product')} {item.get('quantity', index)}"
                )
                strings[key] = _android_text(value)
    return strings


def _android_text(value: str) -> str:
    def resolve(match: re.Match[str]) -> str:
        return (
            chr(int(match[1], 16))
            if match[1]
            else {"n": " ", "t": " "}.get(match[2], match[2] or "")
        )

    # An emoji is written as two escapes.
    return (
        _ANDROID_ESCAPE.sub(resolve, value)
        .encode("utf-16", "surrogatepass")
        .decode("utf-16", "replace")
    )
