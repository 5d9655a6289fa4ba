"""Where each row of a table stands in its measure."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, pairwise
from math import ceil
from operator import attrgetter

from ...errors import InputError, Log
from ...model import Meter
from ...model.outline import Unit
from ...storage.cells import cell_number, date_advice
from ...storage.patterns import deferred
from ...storage.signs import plain_signs
from .headers import CHORDS, TEXTS
from .row import Row
from .texts import DITTOS, SIMILES, spread

_BEAT = deferred(r"(?:b|beat ?)?([0-9 .,/]*?)(?:st|nd|rd|th)?\.? ?(\+|&|and|und|et|e|a|½)?(?:-[0-9]{1,2})?")
_OFF_BEATS = {None: Fraction(), "e": Fraction(1, 4), "a": Fraction(3, 4)}
_NAMED_METERS = {"C": "4/4", "C|": "2/2", "¢": "2/2", "𝄴": "4/4", "𝄵": "2/2"}
_TWO_MEASURES = {"%%", "𝄏"}
_HARMONY = (*CHORDS, "quality", "bass", "inversion")


def parse_meter(text: str, place: str) -> Meter:
    match = re.fullmatch(r"([1-9][0-9]?) ?/ ?(1|2|4|8|16|32|64)", _NAMED_METERS.get(text, plain_signs(text)))
    if not match:
        raise InputError(f"{text!r} is not a time signature such as 3/4{date_advice(text)}", place)
    return Meter(int(match[1]), int(match[2]))


def without_headings(rows: list[Row], column: str) -> list[Row]:
    """Rows such as `Chorus` and `Total` have no place and no harmony."""
    return [
        row
        for row in rows
        if any(
            text for role, text in row.cells.items() if role != column and role not in ("duration", "beats")
        )
        or re.match(r"\W*\d", row.cells.get(column, ""))
    ]


def in_one_column(rows: list[Row]) -> list[Row]:
    """A column for each beat becomes a row for each, and the columns `Chord 1`, `Chord 2` one cell."""
    result = []
    for row in rows:
        slots = {role: row.cells.pop(role) for role in list(row.cells) if role[-1].isdigit()}
        beats = [{"beat": role[5:], "chord": text} for role, text in slots.items() if role[0] == "b" and text]
        if chords := [text for role, text in slots.items() if role[0] == "c" and text]:
            row.cells["chord"] = " ".join(chords)
        result += [replace(row, cells=row.cells | cells) for cells in beats] or [row]
    return result


def _beat(row: Row) -> Fraction | None:
    text = row.cells.get("beat", "")
    match = _BEAT.fullmatch(text.lower()) if cell_number(text) is None else None
    if match and (whole := cell_number(match[1])) is not None:
        return whole + _OFF_BEATS.get(match[2], Fraction(1, 2))
    return row.number("beat")


def place_in_measures(rows: list[Row], log: Log) -> tuple[list[Row], Unit]:
    """Rows with their `offset`, in order, and what that counts: a share is a part of the whole measure."""
    for row in rows:
        row.onset, row.duration = row.number("onset"), row.number("duration") or row.number("beats")
    has = {role for role in ("offset", "beat") if any(row.cells.get(role) for row in rows)}
    unit: Unit = "quarters"
    if "offset" in has:
        for row in rows:
            row.offset = row.number("offset") or Fraction()
    elif has:
        unit = "beats"
        beats = list(map(_beat, rows))
        early = next(
            (row for row, beat in zip(rows, beats, strict=True) if beat is not None and beat < 1), None
        )
        if early:
            log.warn(
                "guessed-beats", "there is a beat before 1, so all beats are counted from 0", early.place
            )
        for row, beat in zip(rows, beats, strict=True):
            row.offset, row.onset = Fraction() if beat is None else beat - (not early), None
    else:
        return _without_places(rows, log)
    if any(row.onset is None for row in rows):
        _restart_in_each_measure(rows, unit)
    timed = all(row.onset is not None for row in rows)
    return sorted(rows, key=attrgetter("onset") if timed else attrgetter("mc", "offset")), unit


def _restart_in_each_measure(rows: list[Row], unit: Unit) -> None:
    """Beats and offsets that count on from the start of the piece, as music21's do."""
    onsets = [row.offset for row in rows]
    counts_on = (
        len({row.mc for row in rows}) > 2 and onsets[-1] >= 6 and all(a < b for a, b in pairwise(onsets))
    )
    if counts_on and _from_barlines(rows) and unit == "quarters":
        for row, onset in zip(rows, onsets, strict=True):
            row.onset = onset


def _from_barlines(rows: list[Row]) -> bool:
    """Count the offsets from each barline instead of the start, if some length of measure fits all."""
    for length in (4, 3, 2, 6, Fraction(3, 2), 5):
        if all(0 <= row.offset - (row.mc - 1) * length < length for row in rows):
            for row in rows:
                row.offset -= (row.mc - 1) * length
            return True
    return False


def _without_places(rows: list[Row], log: Log) -> tuple[list[Row], Unit]:
    """The chords of a measure follow each other by their onsets or durations, or else share it equally."""
    if rows and all(row.onset is not None for row in rows):
        return _by_onsets(sorted(rows, key=attrgetter("onset")), log), "quarters"
    by_measure: dict[int, list[Row]] = {}
    for mc, found in groupby(rows, attrgetter("mc")):
        group = list(found)
        if mc in by_measure and list(map(_harmony, by_measure[mc])) != list(map(_harmony, group)):
            log.warn(
                "conflicting-labels", "this measure comes a second time; the later is used", group[0].place
            )
        by_measure[mc] = group
    groups = [by_measure[mc] for mc in sorted(by_measure)]
    rows = [row for group in groups for row in group]
    counts_measures = len(rows) > 1 and all(a.duration == b.mc - a.mc for a, b in pairwise(rows))
    if rows and all(row.duration for row in rows) and not counts_measures:
        for group in groups:
            for before, row in pairwise(group):
                row.offset = before.offset + (before.duration or 0)
        return rows, "beats" if "beats" in rows[0].cells else "quarters"
    result = []
    for group in groups:
        group = [row for row in group if any(map(row.cells.get, _HARMONY))] if len(group) > 1 else group
        for index, row in enumerate(group):
            length = (
                (row.duration if counts_measures else None) or row.number("measures") or row.number("span")
            )
            row.onset = row.duration = None
            row.cells["span"] = str(length or 1)
            result += _shared(row, Fraction(index, len(group)), (length or 1) / Fraction(len(group)))
    return sorted(result, key=attrgetter("mc", "offset")), "shares"


def _by_onsets(rows: list[Row], log: Log) -> list[Row]:
    for row in rows:
        row.offset = row.onset or Fraction()
    if not _from_barlines(rows):
        message = "the first chord of each measure is taken to be on its barline; an offset column settles it"
        log.warn("guessed-beats", message, rows[0].place)
        for _, found in groupby(rows, attrgetter("mc")):
            group = list(found)
            for row in reversed(group):
                row.offset -= group[0].offset
    return rows


def by_lengths(rows: list[Row]) -> list[Row]:
    """Rows that say only how many measures they last, with their measures and their shares of them."""
    result, done = [], Fraction()
    for row in rows:
        row.mc, length = 1, row.number("measures") or Fraction(1)
        result += _shared(row, done, length)
        done += length
    return result


def _shared(row: Row, start: Fraction, length: Fraction) -> list[Row]:
    """A row for each chord in the row's cells."""
    found: dict[Fraction, dict[str, str]] = {Fraction(): {}}
    for role in TEXTS:
        for share, text in spread(row.cells[role]) if row.cells.get(role) and role != "dcml" else ():
            found.setdefault(share, {})[role] = text
    rest = {role: text for role, text in row.cells.items() if role not in TEXTS or role == "dcml"}
    result = []
    for share, texts in sorted(found.items()):
        whole, offset = divmod(start + share * length, 1)
        cells = rest | texts | ({} if share == max(found) else {"cadence": ""})
        cells |= {"span": str(max(ceil(start + length) - whole, 1))}
        result.append(Row(row.place, cells, row.mc + int(whole), Fraction(offset)))
    return result


def with_similes(rows: list[Row]) -> list[Row]:
    """A `%` that has a measure to itself repeats the measure before. Elsewhere it repeats a chord."""
    signs = {*SIMILES, *DITTOS}
    # The sign for two measures fills the empty row after it as well.
    rows = [
        row
        for last, row in zip([None, *rows], rows, strict=False)
        if not (last and _TWO_MEASURES & set(last.cells.values())) or any(_harmony(row).values())
    ]
    if not any(text in signs for row in rows for text in row.cells.values()):
        return rows
    result: list[Row] = []
    before: list[Row] = []
    for mc, found in groupby(rows, attrgetter("mc")):
        group = list(found)
        row = group[0]
        texts = {text for role in TEXTS if (text := row.cells.get(role))}
        is_alone = (
            len(group) == 1 and not row.offset and row.onset is None and texts and texts <= set(SIMILES)
        )
        if is_alone and len(before) > 1 and before[0].mc == mc - 1 and not before[0].offset:
            group = [replace(old, place=row.place, mc=mc, cells=row.cells | _harmony(old)) for old in before]
        for row in group:
            last = result[-1].cells if result else {}
            if any(row.cells.get(role) in signs for role in TEXTS) and last.get("pitches"):
                row.cells |= _harmony(result[-1])
            row.cells |= {
                role: last[role] for role, text in row.cells.items() if text in signs and role in last
            }
            result.append(row)
        before = group
    return result


def _harmony(row: Row) -> dict[str, str]:
    return {role: row.cells.get(role, "") for role in _HARMONY if role in row.cells}
