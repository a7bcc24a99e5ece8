"""Writing a memory's entries as TMX 1.4."""

import re
import time
from collections.abc import Iterable
from importlib.metadata import version

from lxml import etree

from smtflow.files.memory.store import Entry

_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def as_tmx(entries: Iterable[Entry]) -> bytes:
    """A control character, which XML cannot hold, becomes a space."""
    root = etree.Element("tmx", version="1.4")
    header = {
        "creationtool": "smtflow", "creationtoolversion": version("smtflow"), "o-tmf": "smtflow",
        "segtype": "sentence", "adminlang": "en", "srclang": "*all*", "datatype": "plaintext",
    }  # fmt: skip
    etree.SubElement(root, "header", header)
    body = etree.SubElement(root, "body")
    for number, pair, languages, seconds in entries:
        codes = [code.replace("_", "-") for code in languages]
        unit = etree.SubElement(body, "tu", tuid=str(number), srclang=codes[0])
        if seconds:
            unit.set("creationdate", time.strftime("%Y%m%dT%H%M%SZ", time.gmtime(seconds)))
        for name, value in (("x-context", pair.context), ("x-origin", pair.origin)):
            if value:
                etree.SubElement(unit, "prop", type=name).text = _NOT_XML.sub(" ", value)
        for code, text in zip(codes, (pair.source, pair.target), strict=True):
            variant = etree.SubElement(unit, "tuv", {_LANG: code})
            etree.SubElement(variant, "seg").text = _NOT_XML.sub(" ", text)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
