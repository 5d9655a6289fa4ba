"""One job for each of many files: on all cores, with a progress bar, and past those that fail."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

from ..errors import BridgeError, Log, Notice
from .console import describe, require_no_warnings, say, warning_lines
from .progress import new_bar

Result = TypeVar("Result")
_QUEUED_A_WORKER = 4


class _Outcome(NamedTuple, Generic[Result]):
    path: str
    result: Result | None
    notices: list[Notice]
    error: str


def _attempt(job: Callable[[str, Log], Result], strict: bool, path: str) -> _Outcome[Result]:
    log = Log()
    try:
        with log.about(path):
            result = job(path, log)
        if strict:
            require_no_warnings(log.notices, path)
    except Exception as error:
        return _Outcome(path, None, log.notices if strict else [], describe(error, path))
    return _Outcome(path, result, log.notices, "")


def _ignore_interrupts() -> None:
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _in_parallel(
    attempt: Callable[[str], _Outcome[Result]], paths: Sequence[str], jobs: int
) -> Iterator[_Outcome[Result]]:
    """Only a few files are under way at a time, so memory does not grow with their number."""
    from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait
    from multiprocessing import active_children, get_context

    waiting = iter(paths)
    # From Python 3.14 Linux starts each worker afresh, which is slower, and we have no thread that needs it.
    context = get_context("fork" if sys.platform == "linux" else None)
    pool = ProcessPoolExecutor(jobs, context, initializer=_ignore_interrupts)
    try:
        running = {pool.submit(attempt, path) for path in islice(waiting, jobs * _QUEUED_A_WORKER)}
        while running:
            done, running = wait(running, return_when=FIRST_COMPLETED)
            running |= {pool.submit(attempt, path) for path in islice(waiting, len(done))}
            yield from (future.result() for future in done)
    except BrokenExecutor:
        raise BridgeError("a worker process was killed, perhaps for want of memory; try --jobs 1") from None
    except BaseException:
        for worker in active_children():
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else min(os.cpu_count() or 1, 61)


def run_each(
    paths: Sequence[str],
    job: Callable[[str, Log], Result],
    take: Callable[[str, Result], None],
    args: Namespace,
) -> int:
    """`job` may run in another process; `take` gets each result in this one. Returns the exit status."""
    attempt = partial(_attempt, job, args.strict)
    jobs = min(getattr(args, "jobs", 1) or _cores(), len(paths))
    outcomes = _in_parallel(attempt, paths, jobs) if jobs > 1 else (attempt(path) for path in paths)
    bar: Any = None
    if len(paths) > 1 and sys.stderr.isatty() and not args.quiet:
        bar = new_bar(total=len(paths), unit="file")
    failed = warned = 0
    try:
        for path, result, notices, error in outcomes:
            lines = warning_lines(notices) if args.strict or not args.quiet else []
            if bar and (lines or error):
                bar.clear()
            for line in lines:
                say(line)
            try:
                if result is not None:
                    take(path, result)
            except BridgeError as refusal:
                if len(paths) == 1:
                    raise
                error = describe(refusal, path)
            if error:
                say(f"error: {error}")
            failed, warned = failed + bool(error), warned + bool(notices and not error)
            if bar:
                bar.update()
    finally:
        getattr(outcomes, "close", list)()
        if bar:
            bar.close()
    if len(paths) > 1 and (failed or not args.quiet):
        say(f"{len(paths)} files: {len(paths) - failed} done ({warned} with warnings), {failed} failed")
    return int(failed > 0)
