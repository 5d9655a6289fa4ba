"""Giving the beats of a table their length, from the meter of the music that it is put into."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from ..model import Measure, Meter, Piece
from ..model.outline import Outline, beat_doubt, beat_length, on_beats
from .by_measures import Pairing


def in_meter_of(analysis: Outline, target: Piece, pairing: Pairing) -> tuple[Outline, str]:
    """The analysis in whole measures of the target's meters, and in words any doubt about its beats."""
    partners = {paired: index for index, paired in reversed(list(enumerate(pairing))) if paired is not None}
    meters = [target.measures[min(partners.values(), default=0)].meter]
    for index in range(len(analysis.measures)):
        meters.append(target.measures[partners[index]].meter if index in partners else meters[-1])
    del meters[0]

    def located(tick: int) -> tuple[int, int]:
        index = analysis.measure_index(tick)
        return index, tick - analysis.measures[index].start + (0 if index else analysis.cut)

    named: defaultdict[Meter, list[Fraction]] = defaultdict(list)
    for index, ticks in map(located, (section.start for section in analysis.sections)):
        named[meters[index]].append(analysis.quarters(ticks))
    units = {meter: beat_length(meter, named[meter]) for meter in dict.fromkeys(meters)}
    measures: list[Measure] = []
    scales = []
    for index, (measure, meter) in enumerate(zip(analysis.measures, meters, strict=True)):
        own, whole = measure.length + (0 if index else analysis.cut), int(meter.quarters * target.resolution)
        if analysis.unit == "beats":
            scales.append(units[meter][0])
        elif index in partners and (analysis.addressing != "printed" or not partners[index]):
            scales.append(Fraction(target.measures[partners[index]].length, own))
        else:
            scales.append(Fraction(whole, own))
        # Beats that the meter does not have stay in the measure, so that they are reported as left out.
        length = max(whole, int(own * scales[-1]), 1)
        measures.append(replace(measure, start=measures[-1].end if index else 0, length=length, meter=meter))

    shared = _on_beats(analysis, measures) if analysis.unit == "shares" else {}

    def moved(tick: int) -> int:
        if tick >= analysis.end or tick in shared:
            return shared.get(tick, measures[-1].end)
        index, ticks = located(tick)
        return measures[index].start + int(ticks * scales[index])

    sections = (replace(s, start=moved(s.start), end=moved(s.end)) for s in analysis.sections)
    doubts = (
        beat_doubt(meter, unit)
        for meter, (unit, is_sure) in units.items()
        if not is_sure and analysis.unit == "beats"
    )
    result = replace(analysis, measures=measures, sections=[s for s in sections if s.start < s.end], cut=0)
    if shared:
        number = analysis.measure_at(min(shared)).number
        return result, f"the chords of measure {number} do not share it evenly; a beat column places them"
    return result, next(doubts, "")


def _on_beats(analysis: Outline, measures: list[Measure]) -> dict[int, int]:
    """New ticks for the sections whose equal share of a measure would start between its beats."""
    ticks = {}
    for index, found in groupby((section.start for section in analysis.sections), analysis.measure_index):
        old, new, starts = analysis.measures[index], measures[index], list(found)
        shares = [Fraction(start - old.start, old.length) for start in starts]
        for start, share, played in zip(starts, shares, on_beats(shares, new.meter), strict=True):
            if played != share:
                ticks[start] = new.start + int(played * new.length)
    return ticks
