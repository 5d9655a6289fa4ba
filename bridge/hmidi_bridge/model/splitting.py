"""Measures cut in two where a repeat sign, an ending or a jump stands inside them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from ..storage import limits
from .measure import Measure
from .piece import Piece


def split_measures(measures: Sequence[Measure], ticks: Iterable[int]) -> list[Measure]:
    """The measures with a barline at each of these ticks, and `mc` counted anew.

    All parts of a measure keep its number and ending. Its opening signs go to the first and its
    closing signs to the last; those of the new barline are for the caller to set.
    """
    cuts = sorted(set(ticks), reverse=True)
    limits.require_at_most(len(measures) + len(cuts), limits.MEASURES, "measures")
    result: list[Measure] = []
    for rest in measures:
        while cuts and cuts[-1] < rest.end:
            tick = cuts.pop()
            if tick > rest.start:
                first, rest = _halves(rest, tick)
                result.append(first)
        result.append(rest)
    return [m if m.mc == mc else replace(m, mc=mc) for mc, m in enumerate(result, 1)]


def _halves(whole: Measure, tick: int) -> tuple[Measure, Measure]:
    first = Measure(whole.start, tick - whole.start, whole.mc, whole.number, whole.meter, whole.repeat_start)
    first.endings, first.segno, first.coda = whole.endings, whole.segno, whole.coda
    first.movement_start, first.split = whole.movement_start, whole.split
    second = replace(whole, start=tick, length=whole.end - tick, split=True)
    second.repeat_start, second.segno, second.coda, second.movement_start = False, "", "", False
    return first, second


def in_file(piece: Piece) -> Callable[[int, Fraction], tuple[int, Fraction]]:
    """From a measure's index and quarters into it, to the same in the measures as the file has them."""
    homes: list[tuple[int, int]] = []
    for measure in piece.measures:
        homes.append(homes[-1] if measure.split else (homes[-1][0] + 1 if homes else 0, measure.start))

    def place(index: int, offset: Fraction) -> tuple[int, Fraction]:
        home, start = homes[index]
        return home, offset + piece.quarters(piece.measures[index].start - start)

    return place
