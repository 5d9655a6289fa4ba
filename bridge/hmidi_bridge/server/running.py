"""Listening, and stopping."""

import asyncio
import contextlib
import logging
import os
import signal
import socket
from collections.abc import Callable
from typing import NamedTuple

import platformdirs
import uvicorn

from ..errors import OutputError
from .app import application
from .folder import Folder
from .workers import Workers

_ADDRESS, _USUAL_PORT = "127.0.0.1", 8440
_WAITING = 32


class Settings(NamedTuple):
    port: int | None
    folder: str | None
    workers: int
    seconds: int
    megabytes: float


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, workers: Workers, on_start: Callable[[], object]) -> None:
        super().__init__(config)
        self._workers, self._on_start = workers, on_start

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self._on_start()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Ending the jobs first lets their requests be answered."""
        await self._workers.close()
        logging.getLogger("uvicorn.error").disabled = True
        await super().shutdown(sockets)


def _listener(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_ADDRESS, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listener(0)
        reason = str(error.strerror).partition(" (while")[0]
        raise OutputError(f"port {port} cannot be used: {reason}; give another --port") from None


def serve(settings: Settings, on_start: Callable[[str, str], object]) -> None:
    """Until Ctrl+C. `on_start` gets the URL and the folder."""
    path = os.path.expanduser(settings.folder or platformdirs.user_data_dir("hmidi-bridge", appauthor=False))
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise OutputError(f"cannot be used as a folder: {error.strerror}", file=path) from None
    folder = Folder(path)
    workers = Workers(folder, settings.workers, _WAITING, settings.seconds)
    # A form that cannot be read is told to its sender.
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)
    with _listener(settings.port) as listener, contextlib.suppress(KeyboardInterrupt):
        port = listener.getsockname()[1]
        config = uvicorn.Config(
            application(workers, port, round(settings.megabytes * 2**20)),
            interface="asgi3",
            lifespan="off",
            ws="none",
            log_level="error",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        server = _Server(config, workers, lambda: on_start(f"http://{_ADDRESS}:{port}/", str(folder.root)))
        # uvicorn's own choice of a loop cannot always start processes on Windows.
        asyncio.run(server.serve([listener]))
