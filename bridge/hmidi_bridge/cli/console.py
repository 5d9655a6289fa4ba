"""Messages on standard error, and results on standard output."""

import os
import sys
from collections import Counter
from collections.abc import Sequence

from ..errors import BridgeError, InputError, Notice, OutputError, counted, printable

_SHOWN_OF_A_KIND = 20


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def describe(error: Exception, file: str = "") -> str:
    """The one place where an exception becomes a message. HMIDI_DEBUG=1 shows a bug's traceback instead."""
    if not isinstance(error, BridgeError):
        if os.environ.get("HMIDI_DEBUG"):
            raise error
        bug = f"a bug in hmidi-bridge ({type(error).__name__}: {error}); HMIDI_DEBUG=1 shows where"
        error = BridgeError("there is not enough memory" if isinstance(error, MemoryError) else bug)
    error.file = error.file or file
    return str(error)


def warning_lines(notices: Sequence[Notice]) -> list[str]:
    counts: Counter[str] = Counter()
    lines = []
    for notice in dict.fromkeys(notices):
        counts[notice.id] += 1
        if counts[notice.id] <= _SHOWN_OF_A_KIND:
            lines.append(f"warning: {notice}")
    hidden = ((name, count - _SHOWN_OF_A_KIND) for name, count in counts.items() if count > _SHOWN_OF_A_KIND)
    return lines + [f"warning: and {count} more [{name}]" for name, count in hidden]


def require_no_warnings(notices: Sequence[Notice], file: str) -> None:
    if notices:
        raise InputError(f"--strict stops at {counted(len(notices), 'warning')}", file=file)


def show(data: bytes) -> None:
    """UTF-8 into a pipe or file; on a terminal, whatever it can print."""
    try:
        if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
            sys.stdout.write(data.decode("utf-8-sig", "replace"))
        else:
            sys.stdout.flush()
            sys.stdout.buffer.write(data)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"cannot be written: {error.strerror}", file="standard output") from None
