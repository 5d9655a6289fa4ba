"""A process that does one job after another, and can be killed when one takes too long.

Messages are pickles after their length, on standard input and output. Both ends are ours.
"""

import gc
import os
import pickle
import threading
from collections.abc import Callable
from functools import lru_cache
from queue import SimpleQueue
from typing import IO, NamedTuple

from ..errors import InputError, Notice, counted
from .folder import Folder
from .parameters import Given
from .refusals import described
from .routes import ROUTES
from .work import Made, Work

LENGTH_BYTES = 8


class Step(NamedTuple):
    doing: str
    share: float | None


class Outcome(NamedTuple):
    made: Made | None
    warnings: list[Notice]
    status: int = 200
    error: dict[str, object] | None = None


def packed(message: object) -> bytes:
    data = pickle.dumps(message)
    return len(data).to_bytes(LENGTH_BYTES) + data


def outcome_of(path: str, work: Work) -> Outcome:
    try:
        made = ROUTES[path].job(work)
        if work.given.get("strict") and work.log.notices:
            raise InputError(f"strict stops at {counted(len(work.log.notices), 'warning')}")
    except Exception as error:
        return Outcome(None, list(dict.fromkeys(work.log.notices)), *described(error))
    return Outcome(made, list(dict.fromkeys(work.log.notices)))


def _listen(requests: IO[bytes], jobs: SimpleQueue[tuple[str, Given]]) -> None:
    """The input ends with the server, also if that is killed. Then even a job that runs must end."""
    try:
        while size := int.from_bytes(requests.read(LENGTH_BYTES)):
            jobs.put(pickle.loads(requests.read(size)))
    finally:
        os._exit(0)


def _reporter(send: Callable[[Step], None]) -> Callable[[str, float | None], None]:
    # A step that is the same as the last is not sent again.
    send_new = lru_cache(1)(send)
    return lambda doing, share: send_new(Step(doing, share and round(share, 2)))


def main(folder: Folder) -> None:
    def send(message: object) -> None:
        answers.write(packed(message))
        answers.flush()

    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a library prints must not pass for a message. On Windows, one that loads hangs while 0 is read.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    gc.set_threshold(1_000_000, 20, 20)
    jobs: SimpleQueue[tuple[str, Given]] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    while True:
        path, given = jobs.get()
        send(outcome_of(path, Work(given, folder, _reporter(send))))
        del given
        gc.collect()
