"""The part of DeepL's protocol, version 2, that translates text."""

import re
from functools import partial
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from smtflow.files.reading.languages import name_in_english
from smtflow.runtime.translator import Pause
from smtflow.serve.codes import Tag
from smtflow.serve.fields import fields_of, invalid, string, texts
from smtflow.serve.models import Models
from smtflow.serve.service import Service, is_weblates_probe, translate_text

_KEPT = ' translate="no" data-ignored=""'


async def translate(service: Service, request: Request) -> Response:
    fields = await fields_of(service, request)
    given = texts(fields, "text", service.settings.batch)
    languages = string(fields, "source_lang", "auto"), string(fields, "target_lang")
    if (handling := string(fields, "tag_handling", "")) not in ("", "xml", "html"):
        raise invalid("tag_handling is not xml or html")
    ignored = texts(fields, "ignore_tags", 100) if fields.get("ignore_tags") else []
    names = [name.strip() for each in ignored for name in each.split(",")] if handling else None
    if is_weblates_probe(service.models, given, *languages):
        return JSONResponse({"translations": [_entry("en", given[0], given[0])]})
    work = partial(_translations, service.models, given, languages, names)
    return JSONResponse({"translations": await service.run(request, work)})


def _translations(
    models: Models,
    given: list[str],
    languages: tuple[str, str],
    ignored: list[str] | None,
    pause: Pause,
) -> list[dict[str, Any]]:
    """Without a list of `ignored` tags, the texts have no markup."""
    entries = []
    for text in given:
        pause()
        plain = text if ignored is None else re.sub("<[^<>]*>", " ", text)
        translator, _ = models.for_text(plain, *languages)
        if ignored is None:
            result = translate_text(translator, text, 1, False, pause)[0].text
        else:
            opening = rf"<(?:{'|'.join(map(re.escape, filter(None, ignored)))})(?=[\s>])"
            marked = re.sub(opening, rf"\g<0>{_KEPT}", text) if any(ignored) else text
            (result,) = translator.translate([marked], markup="html", pause=pause)
            result = result.replace(_KEPT, "")
        entries.append(_entry(translator.source_language, text, result))
    return entries


def _entry(language: str, source: str, text: str) -> dict[str, Any]:
    """DeepL's own client fails without the number of billed characters."""
    code = Tag.of(language).language.upper()
    return {"detected_source_language": code, "text": text, "billed_characters": len(source)}


async def languages(service: Service, request: Request) -> Response:
    kind = string(await fields_of(service, request), "type", "source")
    if kind not in ("source", "target"):
        raise invalid("type is not source or target")
    more = {"supports_formality": False} if kind == "target" else {}
    return JSONResponse(
        [
            {"language": code.upper(), "name": name_in_english(code), **more}
            for code in service.models.codes(kind == "target")
        ]
    )


async def glossary_languages(service: Service, request: Request) -> Response:
    """Weblate asks this before it translates. The glossary is the server's own."""
    return JSONResponse({"supported_languages": []})
