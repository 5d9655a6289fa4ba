"""The queue, and the processes that work it off."""

import asyncio
import contextlib
import os
import pickle
import signal
import subprocess
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable, Iterator

from ..errors import counted
from .folder import Folder
from .parameters import Given
from .refusals import Refusal
from .worker import LENGTH_BYTES, Outcome, Step, packed

_MAIN = f"import sys; from {__package__} import worker; worker.main(worker.Folder(sys.argv[1]))"
_STOPPING = "the server is stopping"


class Workers:
    def __init__(self, folder: Folder, count: int, waiting: int, seconds: int) -> None:
        self._folder, self._seconds, self._places = folder, seconds, count + waiting
        self._turns = asyncio.Semaphore(count)
        self._idle: list[Process] = []
        self._all: set[Process] = set()
        self._is_closed = False

    @contextlib.contextmanager
    def place(self) -> Iterator[None]:
        """Taken before an upload is read, so that the queue also bounds the memory."""
        if not self._places:
            raise Refusal(503, "too many jobs are waiting; try again in a moment")
        self._places -= 1
        try:
            yield
        finally:
            self._places += 1

    async def run(self, path: str, given: Given, on_step: Callable[[Step], object]) -> Outcome:
        """Cancelling this ends the job."""
        on_step(Step("waiting for other jobs", None))
        async with self._turns:
            on_step(Step("working", None))
            process = await self._process()
            try:
                async with asyncio.timeout(self._seconds):
                    outcome = await _exchange(process, packed((path, given)), on_step)
            except BaseException as error:
                await self._end(process)
                if isinstance(error, TimeoutError):
                    limit = f"the time limit of {counted(self._seconds, 'second')}"
                    raise Refusal(504, f"the job took more than {limit}; --time-limit raises it") from None
                if not isinstance(error, EOFError | OSError):
                    raise
                if self._is_closed:
                    raise Refusal(503, _STOPPING) from None
                raise Refusal(500, "the job's process has ended, perhaps for lack of memory") from None
            self._idle.append(process)
            return outcome

    async def _process(self) -> Process:
        if self._is_closed:
            raise Refusal(503, _STOPPING)
        while self._idle:
            if (process := self._idle.pop()).returncode is None:
                return process
            self._all.discard(process)
        # Apart from the terminal, so that Ctrl+C reaches the server alone.
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-c", _MAIN, self._folder.root),
            stdin=PIPE,
            stdout=PIPE,
            env=os.environ | {"HMIDI_MUSESCORE": "none"},
            start_new_session=True,
            creationflags=flags,
        )
        self._all.add(process)
        return process

    async def _end(self, process: Process) -> None:
        self._all.discard(process)
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                process.kill()
            elif process.returncode is None:
                # With the engraver, if one runs.
                os.killpg(process.pid, signal.SIGKILL)
        if process.stdin:
            process.stdin.close()
        await process.wait()

    async def close(self) -> None:
        self._is_closed = True
        await asyncio.gather(*map(self._end, list(self._all)))


async def _exchange(process: Process, job: bytes, on_step: Callable[[Step], object]) -> Outcome:
    if process.stdin is None or process.stdout is None:
        raise EOFError
    process.stdin.write(job)
    await process.stdin.drain()
    while True:
        size = int.from_bytes(await process.stdout.readexactly(LENGTH_BYTES))
        message = pickle.loads(await process.stdout.readexactly(size))
        if isinstance(message, Outcome):
            return message
        on_step(message)
