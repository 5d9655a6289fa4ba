"""Who may ask, and the reading of what is asked."""

import asyncio

from python_multipart.exceptions import FormParserError
from starlette.datastructures import Headers, UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import Message

from .folder import File
from .refusals import Refusal

_FORMS = ("multipart/form-data", "application/x-www-form-urlencoded")
_SILENCE_SECONDS = 30
_MOST_FIELDS = 200


def require_local(headers: Headers, method: str, port: int) -> None:
    """A web page can send requests to this address, also under a name of its own that leads here."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
    if [host.lower() in hosts for host in headers.getlist("host")] != [True]:
        raise Refusal(403, f"the Host must be 127.0.0.1:{port} or localhost:{port}")
    is_foreign = not set(headers.getlist("origin")) <= {f"http://{host}" for host in hosts}
    is_link = method == "GET" and headers.get("sec-fetch-dest") == "document"
    if is_foreign or (headers.get("sec-fetch-site") in ("cross-site", "same-site") and not is_link):
        raise Refusal(403, "a request whose Origin is another web page is refused")


async def items_of(request: Request, most_bytes: int) -> list[tuple[str, str | File]]:
    """The parameters of the URL and of the form."""
    too_much = Refusal(
        413, f"the upload is over the limit of {most_bytes / 2**20:g} MB; --upload-limit raises it"
    )
    stated, received = int(request.headers.get("content-length", 0)), 0
    if stated > most_bytes:
        raise too_much

    async def receive() -> Message:
        nonlocal received
        try:
            message = await asyncio.wait_for(request.receive(), _SILENCE_SECONDS)
        except TimeoutError:
            raise Refusal(408, "the upload has stalled") from None
        if (received := received + len(message.get("body", b""))) > most_bytes:
            raise too_much
        return message

    items: list[tuple[str, str | File]] = list(request.query_params.multi_items())
    limited = Request(request.scope, receive)
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() not in _FORMS:
        if (await limited.body()).strip():
            raise Refusal(415, "parameters come in the URL or a form, and files in multipart/form-data")
        return items
    try:
        async with limited.form(max_files=_MOST_FIELDS, max_fields=_MOST_FIELDS) as form:
            return items + [(name, await _sent(value)) for name, value in form.multi_items()]
    except (HTTPException, FormParserError) as error:
        raise Refusal(400, f"the form cannot be read: {getattr(error, 'detail', error)}") from None


async def _sent(value: str | UploadFile) -> str | File:
    return value if isinstance(value, str) else File(value.filename or "", await value.read())
