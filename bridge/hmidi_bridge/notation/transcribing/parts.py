"""A part with all that its source does not say: staves, voices, clefs, transposition and dynamics."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter

from ...model import Mark, Note, Part, Piece
from ..drums import PLAYED_BY_FOOT
from .clefs import clef_marks
from .instruments import instrument_of
from .lengths import tidied, without_tiny_rests
from .loudness import dynamic_marks
from .tremolos import with_tremolos
from .voices import MOST_VOICES, with_voices

_START = attrgetter("start")
_KEYBOARD_CLEFS = ("G2 F4 G2^", "F4 G2")


def beat_ticks(piece: Piece) -> list[int]:
    """The felt beats, where a beam may end, and then the piece's end."""
    ticks = []
    for index, measure in enumerate(piece.measures):
        quarters = measure.meter.quarters if measure.meter == (3, 8) else measure.meter.beat_quarters
        beat = int(piece.resolution * (quarters if quarters.numerator == 3 else 1)) or 1
        ticks += [
            measure.start,
            *range(measure.start + (-piece.lead_in(index) % beat or beat), measure.end, beat),
        ]
    return [*ticks, piece.end]


def voiced(part: Part, piece: Piece, beats: Sequence[int], has_lengths: bool) -> Part:
    if part.notated or len({note.voice for note in part.notes}) > 1:
        if not _is_tangled(part):
            return part
    elif part.percussion:
        return replace(part, notes=_drummed(part.notes, beats))
    pedals = [mark for mark in part.marks if mark.kind == "pedal" and not mark.text]
    notes: list[Note] = []
    on_beats = set(beats)
    for staff in range(1, part.staves + 1):
        own = [note for note in part.notes if note.staff == staff]
        if not has_lengths:
            own = tidied(own, pedals, piece, beats)
        elif piece.addressing == "played" and not part.notated:
            own = without_tiny_rests(own, piece.resolution)
            own = own if instrument_of(part).staves == 2 else with_tremolos(own, piece, on_beats)
        notes += with_voices(own, on_beats, 1 + MOST_VOICES * (staff - 1))
    return replace(part, notes=sorted(notes, key=_START))


def _is_tangled(part: Part) -> bool:
    """Some files give all their lines one voice."""
    ends: dict[tuple[int, int], tuple[int, int]] = {}
    count = 0
    for note in part.notes:
        start, end = ends.get((note.staff, note.voice), (0, 0))
        if note.start > start and note.duration:
            count += note.start < end
        ends[note.staff, note.voice] = note.start, max(end, note.start + note.duration)
    return 20 * count > len(part.notes)


def _drummed(notes: list[Note], beats: Sequence[int]) -> list[Note]:
    """Hands and feet are a voice each. A stroke has no length, so it lasts until the next, or the beat."""
    has_hands = any(note.midi not in PLAYED_BY_FOOT for note in notes)
    result = []
    for voice in (1, 2):
        own = [note for note in notes if 1 + (has_hands and note.midi in PLAYED_BY_FOOT) == voice]
        stops = sorted({*beats, *map(_START, own)})
        for note in own:
            length = stops[min(bisect_right(stops, note.start), len(stops) - 1)] - note.start
            result.append(replace(note, duration=length if note.duration else 0, voice=voice))
    return sorted(result, key=_START)


def on_places(marks: Sequence[Mark], ticks: Iterable[int]) -> list[Mark]:
    """Each at the nearest of these. A player changes the pedal just after the note that it is for."""
    places = sorted(set(ticks))

    def place(tick: int) -> int:
        index = min(max(bisect_right(places, tick), 1), len(places) - 1)
        before, after = places[index - 1 : index + 1]
        return before if tick - before <= 0.75 * (after - before) else after

    moved = [
        mark._replace(start=(start := place(mark.start)), end=max(place(mark.end), start)) for mark in marks
    ]
    return [mark for mark in moved if mark.kind != "pedal" or mark.end > mark.start]


def marked(part: Part, piece: Piece, beats: Sequence[int]) -> Part:
    marks = list(part.marks) if part.notated else on_places(part.marks, [*map(_START, part.notes), *beats])
    kinds = {mark.kind for mark in marks}
    semitones = next((mark.value for mark in marks if mark.kind == "transposition"), 0)
    with_clefs = {mark.staff for mark in marks if mark.kind == "clef" and not mark.start}
    name = part.name or "Drums" * (part.percussion and len(piece.parts) > 1)
    if not part.notated and not part.percussion:
        instrument = instrument_of(part)
        if instrument.semitones and part.staves == 1 and not kinds & {"transposition", "clef"}:
            semitones = instrument.semitones
            marks.append(Mark(0, 0, "transposition", "", semitones))
        name = name or (instrument.name if len(piece.parts) > 1 or semitones else "")
    if not part.notated and "dynamic" not in kinds:
        marks += dynamic_marks(part, piece)
    for staff in (staff for staff in range(1, part.staves + 1) if staff not in with_clefs):
        if part.percussion:
            marks.append(Mark(0, 0, "clef", "percussion", 0, staff))
            continue
        clefs = _KEYBOARD_CLEFS[staff > 1] if part.staves > 1 else instrument_of(part).clefs
        own = [note for note in part.notes if note.staff == staff]
        found = clef_marks(own, piece, staff, clefs[:5] if "octave" in kinds else clefs, semitones)
        later = [mark.start for mark in part.marks if (mark.kind, mark.staff) == ("clef", staff)]
        marks += (mark for mark in found if not later or mark.end < later[0])
    return replace(part, name=name, marks=sorted(marks, key=_START))
