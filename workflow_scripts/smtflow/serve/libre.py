"""LibreTranslate's protocol."""

from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from smtflow.base.io.files import parse_json
from smtflow.runtime.results import Translation
from smtflow.runtime.translator import Pause
from smtflow.serve.batches import is_short_line
from smtflow.serve.models import Models, detect
from smtflow.serve.service import Service, translate_text

_MOST_FIELDS = 1000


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
    query = _query(await _fields(service, request), service)
    if query.is_simple:
        translator = service.models.find(query.source, query.target)
        text = await service.translate_short_line(translator, query.texts[0])
        return JSONResponse({"translatedText": [text] if query.is_batch else text})
    return JSONResponse(await service.run(request, partial(_answer, service.models, query)))


async def detect_language(service: Service, request: Request) -> Response:
    text = " ".join(_texts(await _fields(service, request)))
    sources = service.models.sources()
    return JSONResponse([await service.run(request, lambda _: detect(text, sources))])


async def languages(service: Service, request: Request) -> Response:
    return JSONResponse(service.models.languages())


def _invalid(problem: str) -> HTTPException:
    return HTTPException(400, f"Invalid request: {problem}")


async def _fields(service: Service, request: Request) -> dict[str, Any]:
    body = await service.body(request)
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    try:
        if kind.endswith("json"):
            fields = parse_json(body.decode("utf-8-sig"))
        else:
            fields = await _form(request, body, kind == "multipart/form-data")
    except ValueError:
        raise _invalid("the body is not JSON or a form, in UTF-8") from None
    if not isinstance(fields, dict):
        raise _invalid("the JSON is not an object")
    service.require_key(request, fields.get("api_key"))
    return fields


async def _form(request: Request, body: bytes, is_multipart: bool) -> dict[str, Any]:
    """Reads the form and the address's query. A repeated `q` is a list."""

    async def replay() -> dict[str, object]:
        return {"type": "http.request", "body": body}

    pairs: list[tuple[str, Any]] = request.query_params.multi_items()
    if is_multipart:
        async with Request(request.scope, replay).form(max_files=0) as form:
            pairs += form.multi_items()
    else:
        pairs += parse_qsl(body.decode(), True, errors="strict", max_num_fields=_MOST_FIELDS)
    texts = [value for name, value in pairs if name == "q"]
    return dict(pairs) | ({"q": texts} if len(texts) > 1 else {})


def _texts(fields: dict[str, Any]) -> list[str]:
    if not (given := fields.get("q")):
        raise _invalid("missing q parameter")
    texts = given if isinstance(given, list) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise _invalid("q is not a string or a list of strings")
    return texts


def _query(fields: dict[str, Any], service: Service) -> _Query:
    texts, settings = _texts(fields), service.settings
    for name in ("source", "target"):
        if not (isinstance(code := fields.get(name), str) and code and code.isascii()):
            raise _invalid(f"missing {name} parameter")
    if len(texts) > settings.batch:
        raise HTTPException(413, f"The request has more than {settings.batch} texts")
    if (kind := fields.get("format") or "text") not in ("text", "html"):
        raise _invalid("format is not text or html")
    try:
        alternatives = max(0, int(fields.get("alternatives") or 0))
    except (ValueError, TypeError, OverflowError):
        raise _invalid("alternatives parameter is not a number") from None
    if alternatives > settings.alternatives:
        raise _invalid(f"alternatives parameter must be <= {settings.alternatives}")
    return _Query(
        texts,
        isinstance(fields["q"], list),
        fields["source"],
        fields["target"],
        kind == "html",
        alternatives,
        fields.get("links") in (True, "true"),
    )


def _answer(models: Models, query: _Query, pause: Pause) -> dict[str, Any]:
    source, columns = query.source, dict[str, list[Any]]()
    if source == "auto":
        detected = detect(" ".join(query.texts), models.sources(query.target))
        source, columns["detectedLanguage"] = (
            str(detected["language"]),
            [detected] * len(query.texts),
        )
    translator = models.find(source, query.target)
    links, size = query.links and translator.finds_links, query.alternatives + 1
    lists: list[list[Translation]] = []
    for text in query.texts:
        if lists:
            pause()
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
