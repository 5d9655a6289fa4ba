"""The numbers that tell apart slurs, or hairpins, that are open at one place in the file."""

from collections.abc import Iterable, Iterator

from ....model import Piece

_MOST = 6


def line_numbers(lines: Iterable[tuple[int, int, int]], piece: Piece) -> Iterator[int]:
    """For lines in order of their start, each with its end and a number for its voice, or 0 if in several.

    The file has a measure voice by voice, so within one measure two voices never share a number.
    """
    taken = [(-1, 0)] * _MOST
    for start, end, lane in lines:
        opening = piece.measure_at(start).start
        free = (
            n for n, (until, owner) in enumerate(taken) if until < (start if owner == lane != 0 else opening)
        )
        number = next(free, taken.index(min(taken)))
        taken[number] = end, lane
        yield number + 1
