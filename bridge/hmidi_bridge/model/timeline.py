"""Pieces on another timeline: with repeats played out, folded back, or at another resolution."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import lcm
from operator import attrgetter
from typing import TypeVar

from ..storage import limits
from .measure import Measure, Moment
from .moved_marks import moved_marks
from .note import Note
from .passes import Passes
from .piece import USUAL_MICROSECONDS, KeySignature, Piece, Tempo
from .section import Section
from .signs import Mark

Change = TypeVar("Change", Tempo, KeySignature)
Span = tuple[int, int, int]
"""Ticks from and to on one timeline, and where they start on another."""
_START = attrgetter("start")
_USUAL_RESOLUTION = 480


def unfolded(piece: Piece) -> Piece:
    """The piece as it is played."""
    return rearranged(piece, piece.order) if piece.order else piece


def folded(piece: Piece) -> Piece:
    """The piece as it is written: each measure once, as it was first played."""
    first: dict[int, int] = {}
    for index, measure in enumerate(piece.measures):
        first.setdefault(measure.mc, index)
    order = [first[mc] for mc in sorted(first)]
    if order == list(range(len(piece.measures))):
        return piece
    position = {mc: index for index, mc in enumerate(sorted(first))}
    return replace(rearranged(piece, order), order=[position[measure.mc] for measure in piece.measures])


def rearranged(piece: Piece, order: Sequence[int]) -> Piece:
    """A piece made of these measures, one after another, without repeat signs."""
    measures: list[Measure] = []
    spans: list[Span] = []
    tick = 0
    for index in order:
        old = piece.measures[index]
        measures.append(Measure(tick, old.length, old.mc, old.number, old.meter))
        measures[-1].movement_start = old.movement_start
        measures[-1].pulse, measures[-1].pulse_lead = old.pulse, old.pulse_lead
        add_span(spans, old.start, old.end, tick)
        tick += old.length
    limits.require_at_most(tick // piece.resolution, limits.QUARTERS, "quarter notes")
    parts = []
    room = limits.NOTES
    passes = Passes(piece.measures, order, measures)
    for part in piece.parts:
        notes = _moved_notes(part.notes, spans, piece.end, room)
        marks = moved_marks(part.marks, spans, part.program, room - len(notes))
        parts.append(replace(part, notes=passes.as_played(part.notes, notes), marks=marks))
        room -= len(parts[-1].notes) + len(marks)
    return replace(
        piece,
        measures=measures,
        order=[],
        parts=parts,
        marks=moved_marks(piece.marks, spans, 0, room),
        sections=moved_sections(piece.sections, spans),
        tempos=_moved_changes(piece.tempos, spans, Tempo(0, USUAL_MICROSECONDS)),
        signatures=_moved_changes(piece.signatures, spans, KeySignature(0, 0)),
    )


def printed_numbers(piece: Piece) -> list[str]:
    """Measure numbers as analysts cite them: both halves of a measure are `8`, endings `8a` and `8b`."""
    numbers: list[int] = []
    letters: list[str] = []
    seen: Counter[int] = Counter()
    for index, measure in enumerate(piece.measures):
        printed = re.fullmatch("([0-9]{1,9})[a-z]?", measure.number)
        first = 0 if piece.lead_in(0) else 1
        number = int(printed[1]) if printed else numbers[-1] if numbers else first
        if not (index and number == numbers[-1] and piece.lead_in(index)):
            seen[number] += 1
        numbers.append(number)
        letters.append(chr(ord("a") + (seen[number] - 1) % 26))
    return [f"{n}{letter if seen[n] > 1 else ''}" for n, letter in zip(numbers, letters, strict=True)]


def cut_at_barlines(piece: Piece, section: Section) -> list[tuple[int, int]]:
    """A section's ticks from and to in each of its measures."""
    measures = piece.measures[piece.measure_index(section.start) : piece.measure_index(section.end - 1) + 1]
    return [(max(measure.start, section.start), min(measure.end, section.end)) for measure in measures]


def add_span(spans: list[Span], start: int, end: int, to: int) -> None:
    """Append a span, or lengthen the last one if this goes on from it on both timelines."""
    if spans and spans[-1][1] == start and spans[-1][2] + start - spans[-1][0] == to:
        spans[-1] = (spans[-1][0], end, spans[-1][2])
    else:
        spans.append((start, end, to))


def moved_sections(sections: Sequence[Section], spans: Sequence[Span]) -> list[Section]:
    """The sections of each span at its new place, starting with the harmony in force there."""
    result: list[Section] = []
    for start, end, to in spans:
        shift = to - start
        first = bisect_right(sections, start, key=attrgetter("end"))
        for section in sections[first : bisect_left(sections, end, key=_START)]:
            stop = min(section.end, end) + shift
            if section.start < start:
                moved = section.continued(to, stop)
            else:
                moved = replace(section, start=section.start + shift, end=stop)
            says_nothing = moved.carried and not (moved.label or moved.figures or moved.cadence)
            if says_nothing and result and result[-1].end == moved.start and moved.same_harmony(result[-1]):
                result[-1] = replace(result[-1], end=stop)
            else:
                result.append(moved)
        limits.require_at_most(len(result), limits.SECTIONS, "sections")
    return result


def _moved_notes(notes: list[Note], spans: list[Span], piece_end: int, room: int) -> list[Note]:
    result: list[Note] = []
    for start, end, to in spans:
        first, after_first = bisect_left(notes, start, key=_START), bisect_right(notes, start, key=_START)
        stop, after_stop = bisect_left(notes, end, key=_START), bisect_right(notes, end, key=_START)
        inside = [note for note in notes[first:after_first] if not (note.closes_measure and start)]
        inside += notes[after_first:stop]
        # Grace notes after the last note of all start at the very end.
        inside += (
            notes[stop:] if end == piece_end else (n for n in notes[stop:after_stop] if n.closes_measure)
        )
        shift = to - start
        result += [note.moved(note.start + shift, note.duration) for note in inside] if shift else inside
        limits.require_at_most(len(result) + limits.NOTES - room, limits.NOTES, "notes after repeats")
    return result


def _moved_changes(changes: list[Change], spans: list[Span], default: Change) -> list[Change]:
    ticks = [change.tick for change in changes]
    result: list[Change] = []
    for start, end, to in spans:
        first = bisect_right(ticks, start)
        in_force = changes[first - 1 : first] if first else [default] if result else []
        for change in in_force + changes[first : bisect_left(ticks, end)]:
            if not result or change[1:] != result[-1][1:]:
                result.append(change._replace(tick=max(change.tick, start) - start + to))
        limits.require_at_most(len(result), limits.SECTIONS, "changes of tempo or key")
    return result


def nearest_tick(ticks: Sequence[int], tick: int) -> int:
    """Of sorted ticks; the earlier of two that are as near."""
    index = bisect_left(ticks, tick)
    return min(ticks[max(index - 1, 0) : index + 1], key=lambda near: abs(near - tick))


def usable_resolution(exact: int) -> int:
    """A multiple that is fine enough for grace notes and, if it can be, small enough for MIDI."""
    fitting = (lcm(exact, usual) for usual in (_USUAL_RESOLUTION, 96, 32, 8, 4, 2))
    return next((value for value in fitting if _USUAL_RESOLUTION <= value <= 0x7FFF), None) or (
        exact * -(-_USUAL_RESOLUTION // exact)
    )


def rescaled(piece: Piece, resolution: int) -> Piece:
    """The piece at another resolution; times that do not fit go to the nearest tick."""
    if resolution == piece.resolution:
        return piece
    old = piece.resolution
    return replace(
        retimed(piece, lambda tick: (2 * tick * resolution + old) // (2 * old)), resolution=resolution
    )


def retimed(piece: Piece, new: Callable[[int], int]) -> Piece:
    """The piece with every tick passed through a function that keeps their order."""

    def moved(note: Note) -> Note:
        start = new(note.start)
        return note.moved(start, max(new(note.start + note.duration) - start, min(note.duration, 1)))

    def marks(old: list[Mark]) -> list[Mark]:
        return [Mark(new(mark.start), new(mark.end), *mark[2:]) for mark in old]

    def measure(old: Measure) -> Measure:
        start = new(old.start)
        moments = {new(old.start + ticks) - start: quarters for ticks, quarters in old.pulse}
        pulse = tuple(map(Moment._make, moments.items())) if len(moments) > 1 else ()
        return replace(old, start=start, length=new(old.end) - start, pulse=pulse)

    sections = (replace(s, start=new(s.start), end=new(s.end)) for s in piece.sections)
    return replace(
        piece,
        measures=list(map(measure, piece.measures)),
        parts=[replace(p, notes=list(map(moved, p.notes)), marks=marks(p.marks)) for p in piece.parts],
        marks=marks(piece.marks),
        sections=[section for section in sections if section.start < section.end],
        tempos=[tempo._replace(tick=new(tempo.tick)) for tempo in piece.tempos],
        signatures=[sign._replace(tick=new(sign.tick)) for sign in piece.signatures],
    )
