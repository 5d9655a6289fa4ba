"""The notes of an ensemble as single lines, each at a pace that one key of a piano can repeat."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from ..model import Note, Part, Tremolo
from ..model.note import join_ties
from ..notation.transcribing.instruments import instrument_of
from ..storage import limits
from .pulse import Pulse

FASTEST_REPEAT = 0.125
"""Seconds from one stroke of a key to the next."""
LOWEST_KEY, HIGHEST_KEY = 21, 108
_LOW_VOICE = r"\W*(?:bass[eio]?s?|bajo|bari?y?tone?|[satb])\b[\W\di]*"
_UNCOUNTED = 8
"""Strokes in a quarter. So many are a shimmer, and no rhythm."""


class Voice(NamedTuple):
    """One note at a time. Only a tremolo too fast to count is still a `tremolo`."""

    part: int
    rank: int
    """From 0 for the top notes of a part's chords."""
    notes: list[Note]
    echoes: set[int]
    """The starts of the notes that are later strokes of a tremolo."""


def is_sung(part: Part) -> bool:
    instrument = instrument_of(part)
    is_low = not instrument.name or instrument.staves == 2
    return instrument.name in ("Voice", "Choir") or (
        is_low and bool(re.fullmatch(_LOW_VOICE, part.name.lower()))
    )


def voices_of(part: Part, index: int, pulse: Pulse) -> Iterator[Voice]:
    notes = [note for note in join_ties(part.notes) if note.duration and note.start < pulse.piece.end]
    written = {(note.start, note.midi) for note in notes}
    if any(note.tremolo for note in notes):
        notes = list(_without_counted_tremolos(notes, pulse))
    notes.sort(key=lambda note: (note.staff, note.voice, note.start, -note.midi))
    lines: defaultdict[tuple[int, int, int], list[Note]] = defaultdict(list)
    for (staff, voice, _), chord in groupby(notes, attrgetter("staff", "voice", "start")):
        for rank, note in enumerate(chord):
            lines[staff, voice, rank].append(
                note if LOWEST_KEY <= note.midi <= HIGHEST_KEY else _on_keys(note)
            )
    for (_, _, rank), line in lines.items():
        echoes = {note.start for note in line if not note.tremolo and (note.start, note.midi) not in written}
        yield Voice(index, rank, _repeatable(line, pulse), echoes)


def _on_keys(note: Note) -> Note:
    if note.midi < LOWEST_KEY:
        return replace(note, midi=LOWEST_KEY + (note.midi - LOWEST_KEY) % 12)
    return replace(note, midi=HIGHEST_KEY - (HIGHEST_KEY - note.midi) % 12)


def _without_counted_tremolos(notes: list[Note], pulse: Pulse) -> Iterator[Note]:
    """A sign for eighths or sixteenths becomes those notes. Two chords in turn become one that trembles."""
    quarter, count = pulse.piece.resolution, 0
    for note in notes:
        if note.tremolo is None:
            yield note
        elif note.tremolo.role != "single":
            start = max(note.start - note.duration * (note.tremolo.role == "second"), 0)
            yield replace(note, start=start, duration=2 * note.duration, tremolo=Tremolo(note.tremolo.pace))
        else:
            pace = note.tremolo.pace * quarter
            if pace.denominator > 1 or pace * _UNCOUNTED <= quarter:
                yield note
                continue
            step, end = pulse.slowed(note.start, int(pace), FASTEST_REPEAT), note.start + note.duration
            starts = [note.start, *range(note.start + (-pulse.offset(note.start) % step or step), end, step)]
            count += len(starts)
            limits.require_at_most(count, limits.NOTES, "notes of tremolos", pulse.piece.place(note.start))
            for start, stop in zip(starts, [*starts[1:], end], strict=True):
                stroke = note.moved(start, stop - start)
                stroke.tremolo, stroke.fermata = None, note.fermata and stop == end
                yield stroke


def _repeatable(line: list[Note], pulse: Pulse) -> list[Note]:
    """A note that repeats too fast is struck on its stronger places only, and held between."""
    line = list(_with_shimmers(line, pulse.piece.resolution))
    result = line[:1]
    for before, note in pairwise(line):
        pace = note.start - before.start
        is_fast = (
            note.midi == before.midi and pace > 0 and pulse.lasts(before.start, pace) < FASTEST_REPEAT - 1e-6
        )
        if is_fast and pulse.offset(note.start) % pulse.slowed(note.start, pace, FASTEST_REPEAT):
            result[-1] = result[-1].moved(result[-1].start, note.start + note.duration - result[-1].start)
        else:
            result.append(note)
    return result


def _with_shimmers(line: list[Note], quarter: int) -> Iterator[Note]:
    """A tremolo that is written out, as in every MIDI file, is one note again, or two at once."""
    first = 0
    while first < len(line):
        stop = first
        while (
            stop < len(line)
            and line[stop].duration * _UNCOUNTED <= quarter
            and (stop == first or (line[stop].start - line[stop - 1].start) * _UNCOUNTED <= quarter)
            and (stop < first + 2 or line[stop].midi == line[stop - 2].midi)
        ):
            stop += 1
        # Neighbours in turn are a trill or a figure of the melody.
        if stop - first < 6 or 0 < abs(line[first].midi - line[first + 1].midi) < 3:
            yield line[first]
            first += 1
            continue
        start, end = line[first].start, line[stop - 1].start + line[stop - 1].duration
        for note in {note.midi: note for note in line[first : first + 2]}.values():
            sign = Tremolo(Fraction(1, _UNCOUNTED))
            yield replace(note, start=start, duration=end - start, tremolo=sign, articulations=())
        first = stop
