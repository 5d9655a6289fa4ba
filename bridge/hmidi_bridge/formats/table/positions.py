"""Where each row of a table stands: its measure, and its place in that measure."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, pairwise
from math import ceil
from operator import attrgetter

from ...errors import InputError, Log
from ...model import Meter
from ...model.outline import Unit
from ...storage import limits
from ...storage.cells import cell_number, date_advice
from ...storage.signs import plain_signs
from .columns import Row
from .headers import CHORDS, TEXTS
from .texts import DITTOS, SIMILES, spread

_MEASURE = re.compile(
    r"(?i:(?:m|mm|b|t|bars?|meas|measures?|takt|mes|c)\.? ?)?(?P<number>[0-9]{1,9})(?P<letter>[a-h]?)"
    r"(?: ?(?:-|to|bis) ?(?P<last>[0-9]{1,9})"
    r"|(?:[:|]|\.(?=[0-9]+\.))(?P<beat>[0-9.]{1,6}?)(?:[.:|](?:0+|1))*)?[.:)]?"
)
_BEAT = re.compile(r"(?:b|beat ?)?([0-9 .,/]*?)(?:st|nd|rd|th)?\.? ?(\+|&|and|und|et|e|a|½)?")
_OFF_BEATS = {None: Fraction(), "e": Fraction(1, 4), "a": Fraction(3, 4)}
_NAMED_METERS = {"C": "4/4", "C|": "2/2", "¢": "2/2", "𝄴": "4/4", "𝄵": "2/2"}
_HARMONY = (*CHORDS, "quality", "bass", "inversion")
Name = tuple[int, str]
"""A printed measure: its number, and the letter of its ending."""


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


def number_measures(rows: list[Row], column: str) -> list[str]:
    """Give each row its `mc`. For printed numbers, return those of all measures."""
    texts = [row.cells.get(column, "") for row in rows]
    # 1.1, 1.3, 2.1: a sequencer's measures and beats.
    is_dotted = all(re.fullmatch(r"[0-9]+\.[1-9]", text) for text in texts) and any(
        t[-1] == "1" for t in texts
    )
    names: list[Name] = []
    for row, text in zip(rows, texts, strict=True):
        if text or not names:
            names.append(_name(row, text.replace(".", ":") if is_dotted else text, column))
        else:
            names.append(names[-1])
    for row, (number, _) in zip(rows, names, strict=True):
        row.mc = number
    if column == "mc":
        return []
    numbers = {number for number, _ in names}
    last = max((*numbers, *(int(row.number("last_measure") or 0) for row in rows)), default=1)
    limits.require_at_most(last, limits.MEASURES, "measures")
    listed = sorted({*names, *((number, "") for number in range(1, last + 1) if number not in numbers)})
    # All of a first ending comes before the second.
    runs = groupby(listed, lambda name: bool(name[1]))
    listed = [name for _, run in runs for name in sorted(run, key=lambda name: (name[1], name[0]))]
    counts = {name: mc for mc, name in enumerate(listed, 1)}
    for row, name in zip(rows, names, strict=True):
        row.mc = counts[name]
        if until := row.number("last_measure"):
            row.cells["span"] = str(max(int(until) - name[0], 0) + 1)
    return [f"{number}{letter}" for number, letter in listed]


def _name(row: Row, text: str, column: str) -> Name:
    number, letter = cell_number(text), ""
    if number is None and column != "mc" and (match := _MEASURE.fullmatch(plain_signs(text))):
        number, letter = Fraction(match["number"]), match["letter"]
        row.cells |= {
            role: match[name] for role, name in (("last_measure", "last"), ("beat", "beat")) if match[name]
        }
    least = int(column == "mc")
    if number is None or number.denominator > 1 or number < least:
        advice = date_advice(text) or "; a beat has a column of its own" * bool(number)
        raise InputError(f"{column} is {text!r}, and must be a whole number from {least}{advice}", row.place)
    limits.require_at_most(int(number), limits.MEASURES, "measures", row.place)
    ending = row.number("volta") if column != "mc" else None
    return int(number), letter or (chr(ord("a") + int(ending - 1) % 26) if ending else "")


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
    if len({row.mc for row in rows}) < 3 or rows[-1].offset < 6:
        return
    if all(a.offset < b.offset for a, b in pairwise(rows)):
        for length in (4, 3, 2, 6, Fraction(3, 2), 5):
            if all(0 <= row.offset - (row.mc - 1) * length < length for row in rows):
                for row in rows:
                    row.onset = row.offset if unit == "quarters" else None
                    row.offset -= (row.mc - 1) * length
                return


def _without_places(rows: list[Row], log: Log) -> tuple[list[Row], Unit]:
    """The chords of a measure follow each other by their onsets or durations, or else share it equally."""
    rows = sorted(rows, key=attrgetter("mc"))
    groups = [list(group) for _, group in groupby(rows, attrgetter("mc"))]
    if rows and all(row.onset is not None for row in rows):
        for group in groups:
            for row in group:
                row.offset = (row.onset or Fraction()) - min(other.onset or Fraction() for other in group)
        return sorted(rows, key=attrgetter("onset")), "quarters"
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
        for share, text in spread(row.cells[role]) if row.cells.get(role) else ():
            found.setdefault(share, {})[role] = text
    rest = {role: text for role, text in row.cells.items() if role not in TEXTS}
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
