"""A sheet's measures: their meters and numbers, and barlines where the file has none."""

from bisect import bisect_right
from dataclasses import replace
from fractions import Fraction
from operator import itemgetter

from ...errors import InputError
from ...model import Meter
from ...storage import limits
from .content import Bar, Sheet


def finished_bars(sheet: Sheet) -> list[Bar]:
    """Each with its meter and number."""
    if not sheet.bars:
        raise InputError("there are no notes or rests")
    limits.require_at_most(int(sheet.bars[-1].end), limits.QUARTERS, "quarter notes")
    changes = ([(at, v) for at, v in staff.signs if isinstance(v, Meter)] for staff in sheet.staves)
    meters = next(filter(None, changes), [])
    bars: list[Bar] = []
    for bar in sheet.bars:
        index = bisect_right(meters, bar.start, key=itemgetter(0))
        bar.signs.meter = meters[index - 1][1] if index else Meter()
        bars += _cut(bar) if len(sheet.bars) == 1 else [bar]
    limits.require_at_most(len(bars), limits.MEASURES, "measures")
    is_numbered = any(bar.signs.number for bar in bars)
    number = 0
    for index, bar in enumerate(bars):
        if bar.signs.number:
            number = int(bar.signs.number)
        elif not index:
            following = next((int(bar.signs.number) - 1 for bar in bars[1:2] if bar.signs.number), None)
            number = int(not lead_in(bars, 0)) if following is None else max(following, 0)
        elif not lead_in(bars, index) or (
            not is_numbered and bar.signs.endings != bars[index - 1].signs.endings
        ):
            number += 1
        bar.signs.number = str(number)
    return bars


def _cut(bar: Bar) -> list[Bar]:
    length = bar.signs.meter.quarters
    count = -((bar.start - bar.end) // length)
    limits.require_at_most(count, limits.MEASURES, "measures")
    starts = [bar.start + step * length for step in range(count)]
    bars = [Bar(at, min(at + length, bar.end), replace(bar.signs)) for at in starts]
    for later, earlier in zip(bars[1:], bars, strict=False):
        later.signs.repeat_start, later.signs.number, earlier.signs.repeat_times = False, "", 0
    bars[-1].style = bar.style
    return bars


def lead_in(bars: list[Bar], index: int) -> Fraction:
    """The time missing before a pickup, or before the second half of a split measure."""
    bar = bars[index]
    missing = bar.signs.meter.quarters - (bar.end - bar.start)
    before = bars[index - 1]
    is_split = index > 1 and before.end - before.start == missing
    return missing if missing > 0 and len(bars) > 1 and (not index or is_split) else Fraction()
