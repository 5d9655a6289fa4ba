"""How a meter divides time, and which notes and rests can be written as one without hiding that."""

from functools import cache
from itertools import accumulate
from typing import NamedTuple

_SHORTEST_LEVEL, _LONGEST_LEVEL = 8, -1


def groups_of(count: int) -> tuple[int, ...]:
    """How so many equal beats, or the notes of a tuplet, gather."""
    if count <= 3:
        return (1,) * count
    if count % 3 == 0:
        return tuple(3 * size for size in groups_of(count // 3))
    if count % 2 == 0:
        return count // 2, count // 2
    return (3, 2) if count == 5 else (*(2,) * (count // 2 - 1), 3)


@cache
def _values(quarter: int) -> dict[int, tuple[int, int]]:
    return {
        (quarter * 8 >> level + 1) * (2 ** (dots + 1) - 1) >> dots: (level, dots)
        for level in range(_LONGEST_LEVEL, _SHORTEST_LEVEL + 1)
        for dots in range(3)
    }


class Metre(NamedTuple):
    """Lengths are in ticks so fine that every value has a whole number of them."""

    quarter: int
    """How long a written quarter is, which a tuplet changes."""
    unit: int
    """The meter's lower figure, or one note of the tuplet."""

    def value_of(self, length: int) -> tuple[int, int] | None:
        """Its level and dots."""
        return _values(self.quarter).get(length)

    def is_plain(self, length: int) -> bool:
        return (self.value_of(length) or (0, 1))[1] == 0

    def bounds(self, start: int, end: int) -> list[int]:
        """A span's start, the places where it divides, and its end."""
        if end - start <= self.unit:
            return [start, (start + end) // 2, end]
        return list(accumulate((self.unit * n for n in groups_of((end - start) // self.unit)), initial=start))

    def pieces(self, first: int, last: int, start: int, end: int, is_rest: bool) -> list[tuple[int, int]]:
        """The tied notes, or the rests, that fill `first` to `last` of the span from `start` to `end`."""
        bounds = self.bounds(start, end)
        if (first, last) == (start, end) and (value := self.value_of(end - start)) and value[1] < 2:
            return [(first, last)]
        if (end - start) * 64 <= self.quarter:
            return [(first, last)]
        inside = [tick for tick in bounds if first < tick < last]
        if not inside:
            child = next(index for index, tick in enumerate(bounds) if tick >= last)
            return self.pieces(first, last, bounds[child - 1], bounds[child], is_rest)
        may_stand = self._rest_may_stand if is_rest else self._note_may_stand
        if may_stand(first, last, bounds):
            return [(first, last)]
        cut = next((tick for tick in reversed(inside) if may_stand(first, tick, bounds)), inside[0])
        return self.pieces(first, cut, start, end, is_rest) + self.pieces(cut, last, start, end, is_rest)

    def _note_may_stand(self, first: int, last: int, bounds: list[int]) -> bool:
        value, child = self.value_of(last - first), bounds[1] - bounds[0]
        if value is None:
            return False
        if first in bounds and last in bounds:
            return value[1] < 2
        if not self.is_plain(child):
            return False
        is_syncopated = last - first == child and (first - bounds[0]) % child * 2 == child
        if len(bounds) == 3:
            return first == bounds[0] or (last == bounds[-1] and value[1] == 1) or is_syncopated
        if child < self.quarter:
            # In a compound beat or a triplet, half of the whole is a duplet.
            is_half = 2 * (last - first) == bounds[-1] - bounds[0]
            return value[1] == 1 and (first in bounds or (is_half and last == bounds[-1]))
        return is_syncopated or (value[1] > 0 and (first in bounds or last == bounds[2]))

    def _rest_may_stand(self, first: int, last: int, bounds: list[int]) -> bool:
        value = self.value_of(last - first)
        if value is None or first != bounds[0]:
            return False
        if len(bounds) == 3:
            return (
                value[1] == 1 and bounds[-1] - bounds[0] <= self.quarter and self.is_plain(bounds[1] - first)
            )
        return last in bounds and (last - first <= self.quarter or not self.is_plain(bounds[1] - first))
