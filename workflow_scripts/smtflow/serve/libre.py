"""LibreTranslate's protocol."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from smtflow.runtime.results import Translation
from smtflow.runtime.translator import Pause
from smtflow.serve.batches import is_short_line
from smtflow.serve.fields import fields_of, invalid, string, texts
from smtflow.serve.models import Models, detect
from smtflow.serve.service import Service, is_weblates_probe, translate_text


@dataclass(frozen=True)
class _Query:
    texts: list[str]
    is_batch: bool
    source: str
    target: str
    is_html: bool
    alternatives: int
    links: bool

    @property
    def is_simple(self) -> bool:
        wants_more = self.is_html or self.alternatives or self.links or self.source == "auto"
        return not wants_more and len(self.texts) == 1 and is_short_line(self.texts[0])


async def translate(service: Service, request: Request) -> Response:
    query = _query(await fields_of(service, request), service)
    is_probe = is_weblates_probe(service.models, query.texts, query.source, query.target)
    if is_probe and query.is_batch:
        return JSONResponse({"translatedText": query.texts})
    if query.is_simple:
        translator = service.models.find(query.source, query.target)
        text = await service.translate_short_line(translator, query.texts[0])
        return JSONResponse({"translatedText": [text] if query.is_batch else text})
    return JSONResponse(await service.run(request, partial(_answer, service.models, query)))


async def detect_language(service: Service, request: Request) -> Response:
    """As in LibreTranslate, the target languages are candidates too."""
    text = " ".join(texts(await fields_of(service, request), "q", service.settings.batch))
    candidates = service.models.codes(0, 1)
    return JSONResponse([await service.run(request, lambda _: detect(text, candidates))])


async def languages(service: Service, request: Request) -> Response:
    return JSONResponse(service.models.languages())


async def suggest(service: Service, request: Request) -> Response:
    fields = await fields_of(service, request)
    if not service.settings.learns:
        raise HTTPException(403, "Suggestions are disabled on this server; see --memory")
    text, better, source, target = (string(fields, e) for e in ("q", "s", "source", "target"))

    def learn(_: Pause) -> None:
        service.models.for_text(text, source, target)[0].learn(text, better, origin="suggestion")

    await service.run(request, learn)
    return JSONResponse({"success": True})


def _query(fields: dict[str, Any], service: Service) -> _Query:
    settings = service.settings
    given = texts(fields, "q", settings.batch)
    source, target = string(fields, "source"), string(fields, "target")
    if (kind := fields.get("format") or "text") not in ("text", "html"):
        raise invalid("format is not text or html")
    try:
        alternatives = max(0, int(fields.get("alternatives") or 0))
    except (ValueError, TypeError, OverflowError):
        raise invalid("alternatives parameter is not a number") from None
    if alternatives > settings.alternatives:
        raise invalid(f"alternatives parameter must be <= {settings.alternatives}")
    return _Query(
        given,
        isinstance(fields["q"], list),
        "auto" if source.lower() == "auto" else source,
        target,
        kind == "html",
        alternatives,
        fields.get("links") in (True, "true"),
    )


def _answer(models: Models, query: _Query, pause: Pause) -> dict[str, Any]:
    columns: dict[str, list[Any]] = {}
    lists: list[list[Translation]] = []
    for text in query.texts:
        if lists:
            pause()
        translator, detected = models.for_text(text, query.source, query.target)
        if detected:
            columns.setdefault("detectedLanguage", []).append(detected)
        links, size = query.links and translator.finds_links, query.alternatives + 1
        if query.is_html:
            (document,) = translator.translate([text], markup="html", pause=pause)
            lists.append([Translation(document, 0)])
        else:
            lists.append(translate_text(translator, text, size, links, pause))
    columns["translatedText"] = [each[0].text for each in lists]
    if query.alternatives:
        columns["alternatives"] = [[other.text for other in each[1:]] for each in lists]
    if query.links:
        columns["links"] = [
            [[*best.source_words[s], *best.target_words[t]] for s, t in best.links]
            for best, *_ in lists
        ]
    return {name: values if query.is_batch else values[0] for name, values in columns.items()}
