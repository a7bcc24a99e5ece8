"""From an uploaded file to a document, and from a document to a download."""

import re
from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import quote

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from smtflow.files.documents.document import Document, File
from smtflow.files.documents.formats import open_document
from smtflow.runtime.documents import fill
from smtflow.runtime.translator import Pause, Translator
from smtflow.serve.fields import Upload, fields_of, invalid, string
from smtflow.serve.service import Service
from smtflow.serve.shelf import Stored

MOST_SEGMENTS = 50_000
_LONGEST_NAME = 150


def received(service: Service, fields: dict[str, Any]) -> Stored:
    """The file's name only ever tells its format, and names the download."""
    if not isinstance(upload := fields.get("file"), Upload):
        raise invalid("missing file parameter")
    name = re.split(r"[/\\]", upload.name)[-1]
    name = "".join(filter(str.isprintable, name))[-_LONGEST_NAME:] or "document"
    source, target = string(fields, "source"), string(fields, "target")
    text = ""
    if source.lower() == "auto":
        units = open_document(File(upload.data, name, "und", target)).units
        text = " ".join(unit.source.text for unit in units[:200])
    translator, _ = service.models.for_text(text, source, target)
    return Stored(name, translator.source_language, translator.target_language, upload.data)


def opened(stored: Stored) -> Document:
    document = open_document(File(stored.data, stored.name, stored.source, stored.target))
    if len(document.units) > MOST_SEGMENTS:
        raise HTTPException(413, f"The file has more than {MOST_SEGMENTS:,} segments")
    return document


def translator_of(service: Service, stored: Stored) -> Translator:
    return service.models.find(stored.source, stored.target).protecting()


def attachment(name: str, data: bytes) -> Response:
    """A browser saves it, and never shows it as a page of ours."""
    name = re.sub(r"(?i)\.pot$", ".po", name)
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, '')}"}
    return Response(data, headers=headers, media_type="application/octet-stream")


async def translate_file(service: Service, request: Request) -> Response:
    """This is LibreTranslate's route."""
    fields = await fields_of(service, request, has_file=True)

    def work(pause: Pause) -> str:
        stored = received(service, fields)
        document, translator = opened(stored), translator_of(service, stored)
        fill(document.units, partial(translator.translate_segments, pause=pause))
        return service.shelf.add(replace(stored, data=document.write()), is_result=True)

    address = await service.run(request, work)
    return JSONResponse({"translatedFileUrl": f"{request.base_url}download_file/{address}"})


async def download_file(service: Service, request: Request) -> Response:
    """LibreTranslate's clients send no key here, so the address itself is the secret."""
    await service.body(request)
    address = request.path_params["address"]
    stored = await service.run(request, lambda _: service.shelf.document(address, is_result=True))
    return attachment(stored.name, stored.data)
