"""A request's fields, from JSON, a form or its address."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request

from smtflow.base.io.files import parse_json
from smtflow.serve.service import Service

_MOST_FIELDS = 1000
_LISTS = ("q", "text", "ignore_tags")


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes


def invalid(problem: str) -> HTTPException:
    return HTTPException(400, f"Invalid request: {problem}")


async def fields_of(service: Service, request: Request, has_file: bool = False) -> dict[str, Any]:
    """It also checks the API key."""
    body = await service.body(request, service.settings.upload_bytes if has_file else None)
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    try:
        if kind.endswith("json"):
            fields = parse_json(body.decode("utf-8-sig"))
        else:
            fields = await _form(request, body, kind == "multipart/form-data", has_file)
    except ValueError:
        raise invalid("the body is not JSON or a form, in UTF-8") from None
    if not isinstance(fields, dict):
        raise invalid("the JSON is not an object")
    service.require_key(request, fields.get("api_key") or fields.get("auth_key"))
    return fields


async def _form(
    request: Request, body: bytes, is_multipart: bool, has_file: bool
) -> dict[str, Any]:
    """Reads the form and the address's query. A repeated text is a list."""

    async def replay() -> dict[str, object]:
        return {"type": "http.request", "body": body}

    pairs: list[tuple[str, Any]] = request.query_params.multi_items()
    if is_multipart:
        async with Request(request.scope, replay).form(max_files=int(has_file)) as form:
            for name, value in form.multi_items():
                if isinstance(value, UploadFile):
                    pairs.append((name, Upload(value.filename or "", await value.read())))
                else:
                    pairs.append((name, value))
    else:
        pairs += parse_qsl(body.decode(), True, errors="strict", max_num_fields=_MOST_FIELDS)
    lists = {key: [value for name, value in pairs if name == key] for key in _LISTS}
    return dict(pairs) | {key: values for key, values in lists.items() if len(values) > 1}


def string(fields: dict[str, Any], name: str, default: str | None = None) -> str:
    value = fields.get(name) or default
    if not isinstance(value, str):
        raise invalid(f"missing {name} parameter")
    return value


def texts(fields: dict[str, Any], name: str, most: int) -> list[str]:
    if not (given := fields.get(name)):
        raise invalid(f"missing {name} parameter")
    found = given if isinstance(given, list) else [given]
    if not all(isinstance(text, str) for text in found):
        raise invalid(f"{name} is not a string or a list of strings")
    if len(found) > most:
        raise HTTPException(413, f"The request has more than {most} texts")
    return found
