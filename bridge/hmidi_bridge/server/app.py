"""The application: from a request to a worker, and back."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial

from starlette import routing
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from . import openapi
from .answers import answer, json_response, refused
from .page import page
from .parameters import checked
from .refusals import Refusal
from .requests import items_of, require_local
from .routes import ROUTES
from .worker import Step
from .workers import Workers

_SAFETY = {
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cache-Control": "no-store",
}
_GONE = Refusal(400, "the client has left")


class _Jobs:
    def __init__(self, workers: Workers, upload_bytes: int) -> None:
        self.workers, self.upload_bytes = workers, upload_bytes
        self.steps: dict[str, Step] = {}
        """By the ticket of each job that runs."""

    async def do(self, path: str, request: Request) -> Response:
        route, ticket = ROUTES[path], ""
        try:
            with self.workers.place():
                given = checked(route.parameters, await items_of(request, self.upload_bytes))
                ticket = given.get("ticket", "")
                job = asyncio.ensure_future(
                    self.workers.run(path, given, partial(self.steps.__setitem__, ticket))
                )
                watch = asyncio.ensure_future(_until_gone(request))
                watch.add_done_callback(lambda _: job.cancel())
                try:
                    await asyncio.wait([job])
                finally:
                    watch.cancel()
            if job.cancelled():
                return refused(_GONE)
            return answer(job.result(), route.wraps and given.get("answer") != "file")
        except ClientDisconnect:
            return refused(_GONE)
        except Exception as error:
            return refused(error)
        finally:
            self.steps.pop(ticket, None)

    async def progress(self, request: Request) -> Response:
        ticket = request.query_params.get("ticket")
        return json_response(((ticket and self.steps.get(ticket)) or Step("", None))._asdict())


async def _until_gone(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def _fixed(response: Callable[[], Response]) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(_: Request) -> Response:
        return response()

    return endpoint


async def _no_route(request: Request, error: Exception) -> Response:
    status, headers = (error.status_code, error.headers) if isinstance(error, HTTPException) else (404, None)
    cause = "there is no such route" if status == 404 else f"this route does not take {request.method}"
    response = refused(Refusal(status, f"{cause}; /openapi.json describes them"))
    response.headers.update(headers or {})
    return response


def application(workers: Workers, port: int, upload_bytes: int) -> ASGIApp:
    jobs, html, description = _Jobs(workers, upload_bytes), page(upload_bytes), openapi.description()
    routes = [
        routing.Route("/", _fixed(lambda: Response(html, media_type="text/html"))),
        routing.Route("/openapi.json", _fixed(lambda: json_response(description))),
        routing.Route("/progress", jobs.progress),
        *(routing.Route(path, partial(jobs.do, path), methods=["POST"]) for path in ROUTES),
    ]
    inner = Starlette(routes=routes, exception_handlers={HTTPException: _no_route})

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_SAFETY)
            await send(message)

        app: ASGIApp = inner
        try:
            require_local(Headers(scope=scope), scope["method"], port)
        except Refusal as refusal:
            app = refused(refusal)
        await app(scope, receive, send_safely)

    return guarded
