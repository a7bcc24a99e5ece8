"""The XML-RPC protocol of Moses's server. Its positions count the words between spaces."""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any
from xmlrpc import client

from lxml import etree
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from smtflow.base.errors import InputError, ModelError, ProgramError, StorageError
from smtflow.language.tokens.tokenise import MOSES_ESCAPES, unescape_moses
from smtflow.runtime.results import Translation
from smtflow.runtime.translator import Pause, Translator
from smtflow.serve.batches import is_short_line
from smtflow.serve.service import Service, translate_text
from smtflow.systems.components.interface import Links

# The codes of xmlrpc-c, on which Moses's server is built.
_TYPE, _PARSE, _NO_SUCH_METHOD, _LIMIT = -501, -503, -506, -509
# Moses's tokeniser writes these. A client that sends any of them gets them back.
_ESCAPES = str.maketrans({mark: escape for escape, mark in MOSES_ESCAPES.items()})


async def call(service: Service, request: Request) -> Response:
    """A fault of the call is an XML-RPC fault; a limit of the server is an HTTP status."""
    body = await service.body(request)
    try:
        method, fields = _call(body)
        service.require_key(request, fields.get("api_key"))
        if method == "close_session":
            return Response(
                client.dumps(("Session closed",), methodresponse=True), media_type="text/xml"
            )
        plain = unescape_moses(fields["text"])
        is_escaped, fields["text"] = plain != fields["text"], plain
        size = _list_size(fields, service.settings.alternatives + 1)
        translator = _translator(service, fields)
        if size or any(_switches(fields)) or not is_short_line(fields["text"]):
            answer = await service.run(request, partial(_answer, translator, fields, size))
        else:
            answer = {"text": await service.translate_short_line(translator, fields["text"])}
        for entry in (answer, *answer.get("nbest", ())) if is_escaped else ():
            key = "text" if entry is answer else "hyp"
            entry[key] = entry[key].translate(_ESCAPES)
        if "session-id" in fields:  # Nothing is kept between calls, so any number serves.
            answer["session-id"] = given if type(given := fields["session-id"]) is int else 1
        text = client.dumps((answer,), methodresponse=True)
    except (ModelError, ProgramError, StorageError):
        raise
    except InputError as error:
        text = client.dumps(client.Fault(_PARSE, str(error)))
    except client.Fault as fault:
        text = client.dumps(fault)
    return Response(text.replace("\r", "&#13;"), media_type="text/xml")


def _call(body: bytes) -> tuple[str, dict[str, Any]]:
    try:
        root = etree.fromstring(body, etree.XMLParser(resolve_entities=False, no_network=True))
        if root.getroottree().docinfo.doctype:
            raise ValueError("entities could expand without bound")
        arguments, method = client.loads(body, use_builtin_types=True)
    except Exception:  # The library passes on whatever a faulty value makes its readers raise.
        raise client.Fault(_PARSE, "The request is not an XML-RPC call") from None
    if method not in ("translate", "close_session"):
        raise client.Fault(_NO_SUCH_METHOD, "The only methods are translate and close_session")
    if len(arguments) != 1 or not isinstance(fields := arguments[0], dict):
        raise client.Fault(_TYPE, "The method takes one struct")
    if method == "close_session":
        return method, fields
    if "text" not in fields:
        raise client.Fault(_PARSE, "Missing source text")
    if not isinstance(fields["text"], str):
        raise client.Fault(_TYPE, "The text is not a string")
    return "translate", fields


def _list_size(fields: Mapping[str, Any], most: int) -> int:
    size = fields.get("nbest", 0)
    if not re.fullmatch("[0-9]{1,9}", str(size)):
        raise client.Fault(_TYPE, "nbest is not a whole number")
    if int(size) > most:
        raise client.Fault(_LIMIT, f"nbest is above {most}")
    return int(size)


def _translator(service: Service, fields: Mapping[str, Any]) -> Translator:
    first = service.models.first
    source = str(fields.get("source", first.source_language))
    try:
        return service.models.find(source, str(fields.get("target", first.target_language)))
    except HTTPException as error:
        raise client.Fault(_TYPE, error.detail) from None


def _switches(fields: Mapping[str, Any]) -> list[bool]:
    true = (True, "true", "True", "TRUE", "1")
    return [fields.get(name) in true for name in ("align", "word-align")]


def _answer(
    translator: Translator, fields: Mapping[str, Any], size: int, pause: Pause
) -> dict[str, Any]:
    source = fields["text"]
    phrases, words = _switches(fields)

    def described(translation: Translation, key: str) -> dict[str, Any]:
        answer: dict[str, Any] = {key: translation.text}
        links = _between_words(source, translation)
        if phrases:
            answer["align"] = phrase_pairs(
                links, len(source.split()), len(translation.text.split())
            )
        if words:
            answer["word-align"] = [{"source-word": s, "target-word": t} for s, t in links]
        return answer

    found = translate_text(translator, source, max(1, size), phrases or words, pause)
    answer = described(found[0], "text")
    if size:
        answer["nbest"] = [
            described(each, "hyp") | {"totalScore": float(each.score)} for each in found
        ]
    return answer


def _between_words(source: str, translation: Translation) -> Links:
    def numbers(text: str, spans: Sequence[tuple[int, int]]) -> list[range]:
        starts = [match.start() for match in re.finditer(r"\S+", text)]
        return [
            range(bisect_right(starts, start) - 1, bisect_right(starts, end - 1))
            for start, end in spans
        ]

    sources = numbers(source, translation.source_words)
    targets = numbers(translation.text, translation.target_words)
    return sorted({(s, t) for i, j in translation.links for s in sources[i] for t in targets[j]})


def phrase_pairs(links: Links, sources: int, targets: int) -> list[dict[str, int]]:
    """The shortest pairs that no link leaves. In target order, they cover each word once."""
    if not (sources and targets):
        return []
    # Each has its first target word, and its first and last source word.
    pairs: list[tuple[int, int, int]] = []
    covered = bytearray(sources)
    latest = -1
    for target, source in sorted((t, s) for s, t in links) or [(0, 0)]:
        start, first, last = target, source, source
        while start == latest or 1 in covered[first : last + 1]:
            start, low, high = pairs.pop()
            covered[low : high + 1] = bytes(high + 1 - low)
            first, last, latest = min(first, low), max(last, high), -1
        pairs.append((start, first, last))
        covered[first : last + 1] = b"\1" * (last + 1 - first)
        latest = target
    source_ranges = _widened([first for _, first, _ in pairs], sources)
    target_ranges = _widened([start for start, _, _ in pairs], targets)
    return [
        {"tgt-start": ours[0], "tgt-end": ours[-1], "src-start": theirs[0], "src-end": theirs[-1]}
        for ours, theirs in zip(target_ranges, source_ranges, strict=True)
    ]


def _widened(starts: list[int], length: int) -> list[range]:
    """Words without links join the range before them."""
    ordered = sorted(starts)
    ranges = map(range, [0, *ordered[1:]], [*ordered[1:], length])
    by_start = dict(zip(ordered, ranges, strict=True))
    return [by_start[start] for start in starts]
