"""Reading a file within the limits, and writing one whole or not at all."""

import contextlib
import os
import stat
import time
from collections.abc import Callable
from typing import IO, TypeVar

from ..errors import InputError, OutputError
from . import limits

Result = TypeVar("Result")
_LOCKS_OPEN_FILES = os.name == "nt"
_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5)


def _patiently(action: Callable[[], Result]) -> Result:
    """Windows refuses a file that another reader, writer or virus scanner has open for a moment."""
    for pause in _PAUSES if _LOCKS_OPEN_FILES else ():
        with contextlib.suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def _reason(error: OSError) -> str:
    may_be_locked = _LOCKS_OPEN_FILES and isinstance(error, PermissionError)
    return f"{error.strerror}{'; if another program has it open, close it there' * may_be_locked}"


def read_stream(file: IO[bytes] | IO[str]) -> bytes:
    chunks, size = [], 0
    while chunk := file.read(2**20):
        chunks.append(chunk.encode() if isinstance(chunk, str) else chunk)
        size += len(chunk)
        limits.require_at_most(size, limits.FILE_BYTES, "bytes in a file")
    return b"".join(chunks)


def read_whole(path: str) -> bytes:
    try:
        if os.path.isdir(path):
            raise InputError("this is a folder, and a file is needed")
        with _patiently(lambda: open(path, "rb")) as file:
            limits.require_at_most(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "bytes in a file")
            return read_stream(file)
    except OSError as error:
        raise InputError(f"cannot be read: {_reason(error)}") from None


def write_whole(path: str, data: bytes) -> None:
    """An earlier file stays intact until the new one is complete."""
    target = os.path.realpath(path)
    partial = os.path.join(os.path.dirname(target), f".hmidi-{os.urandom(6).hex()}.part")
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is not None and not stat.S_ISREG(mode):
            # A device or a pipe cannot be replaced.
            with open(path, "wb") as file:
                file.write(data)
            return
        if mode is not None and not os.access(target, os.W_OK):
            raise OutputError("cannot be written: the file is read-only", file=path)
        os.makedirs(os.path.dirname(target), exist_ok=True)
        with open(partial, "xb") as file:
            file.write(data)
            if mode is not None:
                file.flush()
                os.fsync(file.fileno())
                os.chmod(partial, stat.S_IMODE(mode))
        _patiently(lambda: os.replace(partial, target))
    except OSError as error:
        raise OutputError(f"cannot be written: {_reason(error)}", file=path) from None
    finally:
        with contextlib.suppress(OSError):
            os.remove(partial)


def identity(path: str) -> object:
    """Equal for two names of one file; None where there is no such file."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(os.path.realpath(path))
