"""A job's outcome as a response."""

import base64
import json
from urllib.parse import quote

from starlette.responses import Response

from ..errors import Notice
from .refusals import described
from .worker import Outcome

_BINARY = ("midi", "mxl")
_HEADER_BYTES = 4000
"""Clients refuse much longer ones."""


def json_response(body: object, status: int = 200) -> Response:
    headers = {"Retry-After": "5"} if status == 503 else None
    return Response(json.dumps(body, separators=(",", ":")), status, headers, "application/json")


def refused(error: Exception) -> Response:
    return answer(Outcome(None, [], *described(error)), False)


def answer(outcome: Outcome, wraps: bool) -> Response:
    made, warnings = outcome.made, [notice._asdict() for notice in outcome.warnings]
    if made is None:
        return json_response({**(outcome.error or {}), "warnings": warnings}, outcome.status)
    if wraps:
        encoding, content = _encoded(made.data, made.format)
        about = {"name": made.name, "format": made.format, "media_type": made.media_type}
        about |= {"style": made.style} if made.style else {}
        return json_response(about | {"encoding": encoding, "content": content, "warnings": warnings})
    headers = {
        "Content-Disposition": f"attachment; filename*=UTF-8''{quote(made.name, '', errors='replace')}",
        "X-Warning-Count": str(len(warnings)),
        "X-Warnings": _shortened(outcome.warnings),
    }
    if made.model:
        headers["X-Model-Name"] = quote(made.model)
    is_text = _encoded(made.data, made.format)[0] == "utf-8"
    return Response(made.data, 200, headers, made.media_type + "; charset=utf-8" * is_text)


def _encoded(data: bytes, format: str) -> tuple[str, str]:
    """A score keeps the encoding that it came in, so not all XML is UTF-8."""
    try:
        if format not in _BINARY:
            return "utf-8", data.decode()
    except UnicodeDecodeError:
        pass
    return "base64", base64.b64encode(data).decode()


def _shortened(warnings: list[Notice]) -> str:
    """The first of each kind come first."""
    firsts = {notice.id: notice for notice in reversed(warnings)}
    texts, room = [], _HEADER_BYTES
    for notice in sorted(warnings, key=lambda notice: firsts[notice.id] is not notice):
        text = json.dumps(notice._asdict(), separators=(",", ":")).replace("\x7f", "")
        if (room := room - len(text) - 1) < 0:
            break
        texts.append(text)
    return f"[{','.join(texts)}]"
