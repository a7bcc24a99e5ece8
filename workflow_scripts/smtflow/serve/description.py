"""What LibreTranslate's clients ask about a server: its settings, and its routes in Swagger 2."""

from importlib.metadata import version
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from smtflow.files.documents.formats import FORMATS
from smtflow.files.reading.languages import name_in_english
from smtflow.runtime.translator import MOST_CHARACTERS
from smtflow.serve.service import Service

# Each route's method, purpose and fields. Those that end in ? are optional.
_ROUTES = {
    "/translate": ("post", "Translate text", "q source target format? alternatives? api_key?"),
    "/translate_file": ("post", "Translate a file", "file source target api_key?"),
    "/detect": ("post", "Find the language of a text", "q api_key?"),
    "/suggest": ("post", "Teach the model a better translation", "q s source target api_key?"),
    "/languages": ("get", "List the languages", ""),
    "/frontend/settings": ("get", "Describe the server", ""),
    "/health": ("get", "Check that the server runs", ""),
}
_TYPES = {"file": "file", "alternatives": "integer"}
_ANSWERS = {"200": "The result", "400": "A bad request", "403": "No access", "429": "Too busy"}


async def settings(service: Service, request: Request) -> Response:
    first = (service.models.codes(side)[0] for side in (0, 1))
    source, target = ({"code": code, "name": name_in_english(code)} for code in first)
    has_key = service.settings.api_key is not None
    return JSONResponse(
        {
            "charLimit": MOST_CHARACTERS,
            "frontendTimeout": 250,
            "apiKeys": has_key,
            "keyRequired": has_key,
            "suggestions": service.settings.learns,
            "filesTranslation": True,
            "supportedFilesFormat": [e for _, endings in FORMATS.values() for e in endings.split()],
            "language": {"source": source, "target": target},
        }
    )


async def specification(service: Service, request: Request) -> Response:
    paths = {path: {method: _operation(*rest)} for path, (method, *rest) in _ROUTES.items()}
    info = {"title": "smtflow", "version": version("smtflow")}
    return JSONResponse({"swagger": "2.0", "info": info, "basePath": "/", "paths": paths})


def _operation(summary: str, fields: str) -> dict[str, Any]:
    kind = "multipart/form-data" if "file" in fields else "application/x-www-form-urlencoded"
    parameters = [
        {
            "name": name,
            "in": "formData",
            "type": _TYPES.get(name, "string"),
            "required": name == given,
        }
        for given in fields.split()
        for name in [given.rstrip("?")]
    ]
    responses = {status: {"description": text} for status, text in _ANSWERS.items()}
    return {
        "summary": summary,
        "consumes": [kind],
        "parameters": parameters,
        "responses": responses,
    }
