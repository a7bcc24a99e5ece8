"""The routes under /documents. Only the server's own page calls them."""

from collections.abc import Awaitable, Callable
from functools import lru_cache
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from smtflow.runtime.translator import Pause
from smtflow.serve import uploads
from smtflow.serve.codes import Tag
from smtflow.serve.editor.work import Work
from smtflow.serve.fields import fields_of, invalid, string
from smtflow.serve.service import Service
from smtflow.serve.shelf import Shelf

_MOST_DRAFTS = 200
_LONGEST_TEXT = 20_000

Fields = dict[str, Any]
Action = Callable[[Service, Work, Fields, Pause], Any]


@lru_cache(maxsize=4)
def _work(shelf: Shelf, address: str) -> Work:
    return Work(shelf, address, shelf.document(address))


def _on_document(action: Action) -> Callable[[Service, Request], Awaitable[Response]]:
    async def handler(service: Service, request: Request) -> Response:
        fields, address = await fields_of(service, request), request.path_params["address"]

        def run(pause: Pause) -> Response:
            service.shelf.require(address)
            answer = action(service, _work(service.shelf, address), fields | {"id": address}, pause)
            return answer if isinstance(answer, Response) else JSONResponse(answer)

        return await service.run(request, run)

    return handler


def _number(work: Work, value: object) -> int:
    if type(value) is not int or not 0 <= value < len(work.units):
        raise invalid("the document has no such segment")
    return value


def _text(fields: Fields, name: str) -> str:
    if len(text := string(fields, name, "")) > _LONGEST_TEXT:
        raise invalid(f"the text has over {_LONGEST_TEXT:,} characters")
    return text


async def upload(service: Service, request: Request) -> Response:
    fields = await fields_of(service, request, has_file=True)

    def run(_: Pause) -> str:
        stored = uploads.received(service, fields)
        if not uploads.opened(stored).units:
            raise invalid("the file has nothing left to translate")
        return service.shelf.add(stored)

    return JSONResponse({"id": await service.run(request, run)})


@_on_document
def read(service: Service, work: Work, fields: Fields, pause: Pause) -> Fields:
    source, target = (str(Tag.of(code)) for code in (work.stored.source, work.stored.target))
    about = {"name": work.stored.name, "source": source, "target": target}
    return about | {"learns": service.settings.learns, "segments": work.segments()}


@_on_document
def drafts(service: Service, work: Work, fields: Fields, pause: Pause) -> list[Fields]:
    if not isinstance(numbers := fields.get("numbers"), list) or len(numbers) > _MOST_DRAFTS:
        raise invalid(f"numbers is not a list of at most {_MOST_DRAFTS}")
    translator = uploads.translator_of(service, work.stored)
    return work.drafts(translator, [_number(work, each) for each in numbers], pause)


@_on_document
def edit(service: Service, work: Work, fields: Fields, pause: Pause) -> Fields:
    learner = uploads.translator_of(service, work.stored) if service.settings.learns else None
    number, is_confirmed = _number(work, fields.get("number")), fields.get("confirmed") is True
    return work.edit(number, _text(fields, "text"), is_confirmed, learner)


@_on_document
def complete(service: Service, work: Work, fields: Fields, pause: Pause) -> Fields:
    number = _number(work, fields.get("number"))
    translator = uploads.translator_of(service, work.stored)
    return {"rest": work.completion(translator, number, _text(fields, "text"))}


@_on_document
def word(service: Service, work: Work, fields: Fields, pause: Pause) -> Fields:
    number = _number(work, fields.get("number"))
    translator = uploads.translator_of(service, work.stored)
    return work.about(translator, number, _text(fields, "text"))


@_on_document
def download(service: Service, work: Work, fields: Fields, pause: Pause) -> Response:
    if fields.get("anyway") is not True and (broken := work.problems()):
        return JSONResponse({"error": "Some segments are broken", "broken": broken}, 409)
    data = work.written(uploads.translator_of(service, work.stored), pause)
    return uploads.attachment(work.stored.name, data)


@_on_document
def delete(service: Service, work: Work, fields: Fields, pause: Pause) -> Fields:
    service.shelf.remove(fields["id"])
    _work.cache_clear()
    return {}


ACTIONS = {
    "read": read, "drafts": drafts, "edit": edit, "complete": complete, "word": word,
    "download": download, "delete": delete,
}  # fmt: skip
