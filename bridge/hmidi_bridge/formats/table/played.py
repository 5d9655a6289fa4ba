"""Our table of a performance: its onsets count the file's ticks, and its offsets the score's."""

from fractions import Fraction
from itertools import pairwise
from math import lcm
from operator import attrgetter

from ...errors import InputError
from ...model import Measure, Meter, Tempo
from ...model.measure import Moment, fault_of_pulse
from ...model.outline import Outline
from ...model.timeline import usable_resolution
from ...storage import limits
from .row import Row
from .texts import seconds

ROLES_OF_PLAYING = {"mc", "offset", "onset", "beat", "seconds", "pitches"}
_METERS = (Meter(4, 4), Meter(6, 8), Meter(2, 2), Meter(3, 8), Meter(6, 16), Meter(6, 4), Meter(3, 16))
"""One for each length of beat, which is all that the table tells."""
_FINEST = 30_720


def as_played(rows: list[Row]) -> Outline:
    """The rows get their ticks and are put in order."""
    exact = 1
    for row in rows:
        mc, offset, row.onset, row.duration = map(row.number, ("mc", "offset", "onset", "duration"))
        if not mc or mc % 1 or offset is None or row.onset is None:
            raise InputError(
                "in the table of a performance, every row needs its mc, offset and onset", row.place
            )
        limits.require_at_most(int(mc), limits.MEASURES, "measures", row.place)
        for time in (offset, row.onset + (row.duration or 0)):
            limits.require_at_most(int(time), limits.QUARTERS, "quarter notes", row.place)
        row.mc, row.offset = int(mc), offset.limit_denominator(_FINEST)
        exact = min(lcm(exact, row.onset.limit_denominator(_FINEST).denominator), _FINEST)
    piece = Outline(usable_resolution(exact))
    for row in rows:
        row.start = round((row.onset or 0) * piece.resolution)
    rows.sort(key=attrgetter("start"))
    distinct = list({row.start: row for row in rows}.values())
    groups: list[list[Row]] = []
    for row in distinct:
        if groups and groups[-1][-1].mc == row.mc and groups[-1][-1].offset < row.offset:
            groups[-1].append(row)
        else:
            groups.append([row])
    last = rows[-1].start + max(round((rows[-1].duration or 1) * piece.resolution), 1)
    for group, end in zip(groups, [*(group[0].start for group in groups[1:]), last], strict=True):
        piece.measures.append(
            _measure(group, piece.end, end, piece.measures[-1].meter if piece.measures else Meter())
        )
    piece.tempos = _tempos(distinct, piece.resolution)
    return piece


def _measure(rows: list[Row], start: int, end: int, before: Meter) -> Measure:
    beats = [(row.offset, beat - 1) for row in rows if (beat := row.number("beat"))]

    def fits(meter: Meter) -> bool:
        return all(abs(offset / meter.beat_quarters - beat) < 0.01 for offset, beat in beats)

    meter = next(filter(fits, (before, *_METERS)), before)
    lead = (
        max(beats[0][1] * meter.beat_quarters - beats[0][0], Fraction()) if beats and not fits(meter) else 0
    )
    pulse = (
        *(Moment(row.start - start, row.offset) for row in rows),
        Moment(end - start, rows[-1].offset + 1),
    )
    number = rows[0].cells.get("measure") or str(rows[0].mc)
    measure = Measure(start, end - start, rows[0].mc, number, meter, pulse=pulse, pulse_lead=Fraction(lead))
    if fault_of_pulse(measure):
        raise InputError("the offset or the beat is too large for a measure", rows[0].place)
    return measure


def _tempos(rows: list[Row], resolution: int) -> list[Tempo]:
    """So that the rows keep their seconds."""
    timed = [(0, Fraction())] + [
        (row.start, time) for row in rows if row.start and (time := seconds(row.cells.get("seconds", "")))
    ]
    return [
        Tempo(tick, min(max(round((until - since) * 1_000_000 * resolution / (later - tick)), 1), 0xFFFFFF))
        for (tick, since), (later, until) in pairwise(timed)
    ]
