"""One voice of one measure as note values, with its tuplets and beams."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import gcd, log2
from typing import NamedTuple

from ...model import Meter
from .beams import with_beams
from .metre import Metre
from .page import Value

REST, NOTE, UNBEAMED = range(3)
_MOST_IN_A_TUPLET = 400
_FINER = 2**12
"""The ticks here are so many to one of the piece's, and again as many as the meter's lower figure."""


class Frame(NamedTuple):
    """A measure, in the piece's ticks."""

    meter: Meter
    resolution: int
    lead_in: int
    length: int


class _UnfitError(Exception):
    """The meter has no values for this measure's times."""


class _Stretch(NamedTuple):
    """A tuplet, or a span of the meter that holds none."""

    start: int
    end: int
    ratio: tuple[int, int] | None = None


@lru_cache(maxsize=4096)
def values_of(frame: Frame, cuts: tuple[int, ...], kinds: tuple[int, ...]) -> tuple[tuple[int, Value], ...]:
    """Each value with the index of the span that it belongs to.

    `cuts` go from 0 to the measure's length, and `kinds` say what stands between each two.
    """
    meter, resolution, lead_in, _ = frame
    finer = _FINER * meter.unit
    metre = Metre(resolution * finer, 4 * resolution * _FINER)
    ticks = [cut * finer for cut in cuts]
    whole = meter.beats * metre.unit
    roots = [(start, start + whole) for start in range(-lead_in * finer, ticks[-1], whole)]
    try:
        found = [pair for root in roots for pair in _values_in(metre, root, ticks, kinds)]
        if any(tick % finer for _, value in found for tick in value[:2]):
            raise _UnfitError
    except _UnfitError:
        found = [(index, _odd_value(metre, *span)) for index, span in enumerate(pairwise(ticks))]
    beamed = with_beams([value for _, value in found], [kinds[i] == NOTE for i, _ in found], metre, roots)
    return tuple(
        (index, Value(value.offset // finer, value.length // finer, *value[2:]))
        for (index, _), value in zip(found, beamed, strict=True)
    )


def _values_in(
    metre: Metre, root: tuple[int, int], ticks: Sequence[int], kinds: Sequence[int]
) -> Iterator[tuple[int, Value]]:
    tuplets = list(_tuplets(metre, *root, ticks))
    edges = [root[0], *(tick for tuplet in tuplets for tick in tuplet[:2]), root[1]]
    for position, (start, end) in enumerate(pairwise(edges)):
        stretch = tuplets[position // 2] if position % 2 else _Stretch(*root)
        yield from _filled(metre, stretch, max(start, 0), min(end, ticks[-1]), ticks, kinds)


def _filled(
    metre: Metre, stretch: _Stretch, start: int, end: int, ticks: Sequence[int], kinds: Sequence[int]
) -> list[tuple[int, Value]]:
    if ratio := stretch.ratio:
        metre = Metre(metre.quarter * ratio[1] // ratio[0], (stretch.end - stretch.start) // ratio[0])
    found = []
    for index in range(bisect_right(ticks, start) - 1, bisect_left(ticks, end)) if start < end else ():
        span = max(ticks[index], start), min(ticks[index + 1], end)
        for first, last in metre.pieces(*span, stretch.start, stretch.end, kinds[index] == REST):
            written = metre.value_of(last - first)
            if written is None:
                raise _UnfitError
            edges = bool(ratio) and first == start, bool(ratio) and last == end
            found.append((index, Value(first, last - first, *written, ratio, *edges)))
    return found


def _odd_value(metre: Metre, start: int, end: int) -> Value:
    """In a meter such as 4/3, or a measure of a few ticks, each length is a value or a tuplet of its own."""
    if written := metre.value_of(end - start):
        return Value(start, end - start, *written)
    level = min(max(int(2 - log2((end - start) / metre.quarter)), -1), 8)
    ratio = Fraction(metre.quarter * 8 >> level + 1, end - start)
    return Value(start, end - start, level, 0, (ratio.numerator, ratio.denominator), True, True)


def _odd_part(number: int) -> int:
    return number // (number & -number)


def _tuplets(metre: Metre, start: int, end: int, ticks: Sequence[int]) -> Iterator[_Stretch]:
    inner = ticks[bisect_right(ticks, start) : bisect_left(ticks, end)]
    length = end - start
    if all((tick - start) * 256 % metre.quarter == 0 for tick in inner):
        return
    steps = length // gcd(length, *(tick - start for tick in inner))
    count, bounds = _odd_part(steps), metre.bounds(start, end)
    on_steps = sum((tick - start) * count % length == 0 for tick in inner)
    is_divided = all(tick in inner for tick in bounds[1:-1])
    if length * 8 <= metre.quarter:
        is_tuplet = True
    elif (bounds[1] - start) * count % length == 0:
        is_tuplet = False
    elif length > metre.quarter:
        is_tuplet = not is_divided and 2 * on_steps >= max(4, count - 1, len(inner) + 1)
    else:
        is_tuplet = (on_steps == count - 1 and steps <= 4 * count) or (on_steps > 0 and not is_divided)
    if not is_tuplet:
        for child in pairwise(bounds):
            yield from _tuplets(metre, *child, ticks)
        return
    if count > _MOST_IN_A_TUPLET:
        raise _UnfitError
    count = steps if len(inner) == steps - 1 == 2 * count - 1 else count
    normal = _odd_part(Fraction(length, metre.quarter).numerator)
    while 2 * normal < count:
        normal *= 2
    yield _Stretch(start, end, (count, normal))
