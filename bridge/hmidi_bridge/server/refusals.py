"""The one place where an error becomes a status and a JSON body."""

import os

from ..errors import BridgeError, LimitError, OutputError, UsageError


class Refusal(BridgeError):
    """An error that only a server has."""

    def __init__(self, status: int, cause: str, file: str = "") -> None:
        super().__init__(cause, file=file)
        self.status = status


_STATUSES = ((UsageError, 400), (LimitError, 413), (OutputError, 500), (BridgeError, 422))


def described(error: Exception) -> tuple[int, dict[str, object]]:
    if not isinstance(error, BridgeError):
        if os.environ.get("HMIDI_DEBUG"):
            import traceback

            traceback.print_exception(error)
        bug = f"a bug in hmidi-bridge ({type(error).__name__}); with HMIDI_DEBUG=1 the terminal shows where"
        error = Refusal(500, "there is not enough memory" if isinstance(error, MemoryError) else bug)
    status = next(status for kind, status in _STATUSES if isinstance(error, kind))
    body: dict[str, object] = {
        "error": str(error),
        "cause": error.cause,
        "place": error.place,
        "file": error.file,
    }
    return (error.status if isinstance(error, Refusal) else status), body
