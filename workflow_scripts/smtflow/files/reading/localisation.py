"""The files of translation tools: TMX, XLIFF 1.2 and 2, gettext's PO, and Android's strings."""

import re
from collections.abc import Iterable, Iterator

from smtflow.base.errors import InputError
from smtflow.files.reading.safe_xml import Element, children, elements, name_of, text_of
from smtflow.files.reading.variants import Variant

_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_ANDROID_ESCAPE = re.compile(r'\\u([0-9a-fA-F]{4})|\\(.)|"', re.DOTALL)


def tmx_units(text: Iterable[str], origin: str) -> Iterator[list[Variant]]:
    for unit in elements(text, ["tu"], origin):
        yield [
            (variant.get(_XML_LANG) or variant.get("lang") or "?", text_of(segment, origin))
            for variant in children(unit, "tuv")
            for segment in children(variant, "seg")[:1]
        ]


def xliff_units(text: Iterable[str], origin: str) -> Iterator[list[Variant]]:
    """Suggested translations, and units that are not to be translated, are left out."""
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
        for pair in _xliff_pairs(unit):
            texts = ("" if side is None else text_of(side, origin) for side in pair)
            yield list(zip(codes, texts, strict=True))


def _xliff_pairs(unit: Element) -> Iterator[tuple[Element | None, Element | None]]:
    def child(parent: Element, name: str) -> Element | None:
        return next(iter(children(parent, name)), None)

    def marked(parent: Element | None) -> dict[str, Element]:
        marks = () if parent is None else parent.iter("{*}mrk")
        return {mark.get("mid"): mark for mark in marks if mark.get("mtype") == "seg"}

    for segment in children(unit, "segment") if name_of(unit) == "unit" else [unit]:
        target = child(segment, "target")
        if target is not None and target.get("state") in ("new", "needs-translation"):
            target = None
        sources, targets = marked(child(segment, "seg-source")), marked(target)
        if sources and targets:
            yield from ((source, targets.get(key)) for key, source in sources.items())
        else:
            yield child(segment, "source"), target


def po_units(lines: Iterable[str], origin: str) -> Iterator[list[Variant]]:
    """A fuzzy translation counts as none. A plural gives its first and its last form."""
    from babel.messages.pofile import PoFileError, read_po

    try:
        # The text is decoded already, whatever its header says.
        catalogue = read_po(
            (
                re.sub(r"charset=[^\\]*", "charset=utf-8", line)
                if line.startswith('"Content-Type')
                else line
                for line in lines
            ),
            abort_invalid=True,
        )
    except PoFileError as error:
        remedy = "Mend that entry; `msgfmt --check` names the fault."
        raise InputError("is not a valid PO file", remedy, origin, error.lineno + 1) from None
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"is not a valid PO file ({error})", "Mend its header.", origin) from None
    code = catalogue.locale_identifier or None
    for message in catalogue:
        sources, targets = (
            [form] if isinstance(form, str) else list(form or [""])
            for form in (message.id, message.string)
        )
        for at in [0, -1][: len(sources)] if sources[0] else []:
            yield [(None, sources[at]), (code, "" if message.fuzzy else targets[at])]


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
