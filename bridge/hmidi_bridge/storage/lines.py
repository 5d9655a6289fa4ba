"""Text that is read a line at a time."""

from collections.abc import Callable, Iterable

from ..errors import InputError


def read_lines(numbered: Iterable[tuple[int, str]], read: Callable[[str, str], None]) -> None:
    """`read` takes each line and its place, which its errors are given too."""
    for number, line in numbered:
        try:
            read(line.strip(), f"line {number}")
        except InputError as error:
            error.place = f"line {number}"
            raise
