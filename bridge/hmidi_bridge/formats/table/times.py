"""Tables with no measures, whose rows count from the start: in seconds, or in quarters."""

from fractions import Fraction
from itertools import accumulate, pairwise
from math import lcm
from operator import attrgetter

from ...errors import InputError, Log
from ...model.outline import Outline
from ...model.piece import USUAL_MICROSECONDS, Tempo
from ...model.timeline import usable_resolution
from ...storage import limits
from .row import Row
from .texts import seconds

_RESOLUTION = 12_000
"""Holds milliseconds at 120 quarters a minute."""
_SLACK = Fraction(1, 10)
"""In quarters: a gap or an overlap this small comes from rounding or from the mouse."""
_LONGEST = 24 * 3600


def _quarters(row: Row, role: str) -> Fraction | None:
    text = row.cells.get(role)
    if not text and role != "seconds":
        return None
    time = seconds(text or "")
    if time is None or not -1 < time < _LONGEST:
        raise InputError(f"{text or ''!r} is not a time in seconds", row.place)
    return Fraction(round(2 * max(time, 0) * _RESOLUTION), _RESOLUTION)


def in_seconds(rows: list[Row], log: Log) -> Outline:
    for row in rows:
        row.onset = start = _quarters(row, "seconds") or Fraction()
        end = _quarters(row, "end")
        if end is not None and end < start:
            raise InputError("the label ends before it starts", row.place)
        row.duration = _quarters(row, "duration") if end is None else end - start
    piece = _laid_out(Outline(_RESOLUTION, unit="seconds", tempos=[Tempo(0, USUAL_MICROSECONDS)]), rows)
    for row, following in pairwise(rows):
        gap = piece.quarters(following.start - row.start) - (row.duration or 0)
        if row.duration and gap < -_SLACK and following.start > row.start:
            log.warn_once("conflicting-labels", "labels overlap; each ends where the next starts", row.place)
        elif gap < _SLACK:
            row.duration = None
    return piece


def in_quarters(rows: list[Row], log: Log) -> Outline:
    """By onsets, by beats that count on from 1, or by durations alone."""
    for row in rows:
        row.duration = row.number("duration") or row.number("beats")
        row.onset = row.number("onset")
        if row.onset is None and (beat := row.number("beat")) is not None:
            row.onset = beat - (rows[0].number("beat") != 0)
    if all(row.onset is None and row.duration for row in rows):
        for row, end in zip(rows, accumulate(row.duration or Fraction() for row in rows), strict=True):
            row.onset = end - (row.duration or 0)
    if unplaced := next((row for row in rows if row.onset is None or row.onset < 0), None):
        raise InputError("the row has no onset, and no duration to place the next by", unplaced.place)
    exact = 1
    for denominator in {time.denominator for row in rows for time in (row.onset, row.duration) if time}:
        exact = min(lcm(exact, denominator), _RESOLUTION**2)
    if exact > 960:
        message = (
            "the onsets are read as quarters, though they lie on no grid; a column named seconds has seconds"
        )
        log.warn("guessed-columns", message, rows[0].place)
    return _laid_out(Outline(usable_resolution(exact) if exact <= 960 else _RESOLUTION, unit="onsets"), rows)


def _laid_out(piece: Outline, rows: list[Row]) -> Outline:
    for row in rows:
        limits.require_at_most(int((row.onset or 0) + (row.duration or 0)), limits.QUARTERS, "quarter notes")
        row.start = round((row.onset or 0) * piece.resolution)
    rows.sort(key=attrgetter("start"))
    piece.open_end = bool(rows) and not rows[-1].duration
    piece.fill_with_measures(
        rows[-1].start + round((rows[-1].duration or 1) * piece.resolution) if rows else 0
    )
    return piece
