"""Errors and warnings, each with the place that it is about."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

_CONTROLS = dict.fromkeys((*range(0x20), *range(0x7F, 0xA0)), " ")


def printable(text: str) -> str:
    """One line that cannot steer a terminal."""
    return text.translate(_CONTROLS)


def counted(count: int, noun: str) -> str:
    """`1 label`, `42 labels`."""
    return f"{count} {noun}{'s' * (count != 1)}"


def _located(file: str, place: str, message: str) -> str:
    return printable(": ".join(part for part in (file, place, message) if part))


class BridgeError(Exception):
    """Something that the user can mend. `place` is free text, such as "measure 4, beat 2"."""

    def __init__(self, cause: str, place: str = "", file: str = "") -> None:
        super().__init__(cause)
        self.cause, self.place, self.file = cause, place, file

    def __str__(self) -> str:
        return _located(self.file, self.place, self.cause)


class InputError(BridgeError):
    """A file cannot be read."""


class LimitError(InputError):
    """A file is past one of the stated limits."""


class MismatchError(BridgeError):
    """An analysis belongs to another piece."""


class OutputError(BridgeError):
    """A result cannot be written."""


class UsageError(BridgeError):
    """The arguments make no sense together."""


class Notice(NamedTuple):
    """A warning. `id` is stable, so that programs can match on it."""

    id: str
    message: str
    place: str = ""
    file: str = ""

    def __str__(self) -> str:
        return f"{_located(self.file, self.place, self.message)} [{self.id}]"


class Log:
    """Collects the warnings of one job."""

    def __init__(self) -> None:
        self.notices: list[Notice] = []
        self.file = ""
        self._once: set[tuple[str, str]] = set()

    def warn(self, id: str, message: str, place: str = "") -> None:
        self.notices.append(Notice(id, message, place, self.file))

    def warn_once(self, id: str, message: str, place: str = "") -> None:
        """Warn only at the first place in a file where something of this kind happens."""
        if (self.file, id) not in self._once:
            self._once.add((self.file, id))
            self.warn(id, message, place)

    @contextmanager
    def about(self, file: str) -> Iterator[None]:
        """Name `file` in the warnings and errors of the block."""
        outer, self.file = self.file, file or self.file
        try:
            yield
        except BridgeError as error:
            error.file = error.file or self.file
            raise
        finally:
            self.file = outer
