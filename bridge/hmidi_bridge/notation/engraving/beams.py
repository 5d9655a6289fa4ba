"""Beams that show the beats."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from .metre import Metre
from .page import Value

_EIGHTH = 3


def with_beams(
    values: list[Value], are_notes: Sequence[bool], metre: Metre, roots: Sequence[tuple[int, int]]
) -> list[Value]:
    """A beam holds whole tuplets or lies inside one, so the two always nest."""
    offsets = [value.offset for value in values]
    flagged = [is_note and value.level >= _EIGHTH for value, is_note in zip(values, are_notes, strict=True)]
    breaks = {tick for root in roots for tick in _group_starts(metre, *root, values, offsets)}
    first = 0
    for index, value in enumerate(values):
        first = index if value.opens_tuplet else first
        if value.closes_tuplet:
            start, end = offsets[first], value.offset + value.length
            inner = {tick for tick in breaks if start < tick < end}
            breaks -= inner
            breaks |= {start, end} if inner or not all(flagged[first : index + 1]) else set()
    edges = sorted(breaks)
    result = list(values)
    joins = [
        is_flagged or (not is_note and value.level > _EIGHTH and not value.ratio)
        for value, is_flagged, is_note in zip(values, flagged, are_notes, strict=True)
    ]
    for _, found in groupby(range(len(values)), lambda i: (joins[i], bisect_right(edges, offsets[i]))):
        # A beam goes over a short rest, but begins and ends with a note.
        if len(notes := [index for index in found if flagged[index]]) > 1:
            inside = slice(notes[0], notes[-1] + 1)
            beams = beams_over([value.level for value in values[inside]])
            result[inside] = [v._replace(beams=own) for v, own in zip(values[inside], beams, strict=True)]
    return result


def _group_starts(
    metre: Metre, start: int, end: int, values: list[Value], offsets: list[int]
) -> Iterator[int]:
    bounds, quarter = metre.bounds(start, end), metre.quarter
    inside = values[bisect_left(offsets, start) : bisect_left(offsets, end)]
    is_beat = end - start <= quarter or (len(bounds) == 4 and bounds[1] - start < quarter)
    # Even eighths run on through two beats, or all three of a waltz.
    are_eighths = all(value[2:5] == (_EIGHTH, 0, None) for value in inside)
    is_run = are_eighths and bounds[1] - start == quarter and len(bounds) <= 4
    if is_beat or not inside or (is_run and (len(bounds) == 3 or len(inside) == 6)):
        yield start
    else:
        for child in pairwise(bounds):
            yield from _group_starts(metre, *child, values, offsets)


def beams_over(levels: Sequence[int]) -> Iterator[tuple[str, ...]]:
    """For each of two or more notes under one beam."""
    for index, own in enumerate(levels):
        before = levels[index - 1] if index else 0
        after = levels[index + 1] if index + 1 < len(levels) else 0
        hook = "backward hook" if index else "forward hook"
        yield tuple(
            (hook, "begin", "end", "continue")[2 * (before >= level) + (after >= level)]
            for level in range(_EIGHTH, own + 1)
        )
