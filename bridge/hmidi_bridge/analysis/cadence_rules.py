"""Cadences by rule: for a model that has not learned them, and where the score itself ends a phrase."""

from bisect import bisect_left
from dataclasses import replace
from itertools import pairwise

from ..model import Note, Piece, Section, Tone

_PHRASE_MEASURES = 2


def _is_dominant(section: Section) -> bool:
    chord, key = section.chord, section.key
    return bool(chord and key and chord.root == key.tonic.transposed(1) and Tone(3) in chord.tones)


def _is_stable(section: Section, degree: int) -> bool:
    """A triad in root position on this degree of the scale."""
    chord, key = section.chord, section.key
    return bool(
        chord and key and chord.root == chord.bass == key.pitch(degree) and Tone(7, -1) not in chord.tones
    )


class _Phrasing:
    def __init__(self, piece: Piece, notes: list[Note]) -> None:
        self.piece = piece
        self.notes = sorted(notes, key=lambda note: note.start)
        self.starts = [note.start for note in self.notes]
        held = (piece.section_at(note.start + note.duration - 1) for note in notes if note.fermata)
        self.pauses = {section.start for section in held if section}
        """Where the sections under a fermata start."""

    def struck(self, start: int, end: int) -> list[Note]:
        return self.notes[bisect_left(self.starts, start) : bisect_left(self.starts, end)]

    def melody(self, section: Section) -> Note | None:
        """The top note on which the chord arrives, after any suspension."""
        notes = self.struck(section.start, section.end)
        held = [
            n
            for n in self.struck(section.start - 4 * self.piece.resolution, section.start)
            if n.start + n.duration > section.start
        ]
        first = [note for note in held + notes if notes and note.start <= notes[0].start]
        top = max(first, key=lambda note: note.midi, default=None)
        if top and section.chord and top.midi % 12 not in section.chord.pitch_classes:
            return next(
                (note for note in notes if note.start > top.start and 0 < abs(note.midi - top.midi) <= 2), top
            )
        return top

    def repose(self, section: Section, is_last: bool) -> int:
        """0 where the music runs on, 1 where the melody pauses on a strong beat, 2 where everything does."""
        if is_last or section.start in self.pauses:
            return 2
        if (top := self.melody(section)) is None:
            return 0
        measure = self.piece.measure_at(section.start)
        beat = int(measure.meter.beat_quarters * self.piece.resolution)
        beats = measure.meter.quarters / measure.meter.beat_quarters
        if self.piece.beat(section.start) not in (1, 1 + beats / 2 if beats > 3 else 1):
            return 0
        later = self.struck(top.start + 1, top.start + 4 * beat)
        onward = next((note.start for note in later if note.midi > top.midi - 6), top.start + 4 * beat)
        before = [
            note.start
            for note in self.struck(section.start - 2 * beat, section.start)
            if note.midi > top.midi - 8
        ]
        pace = 2 * beat / max(len(set(before)), 1)
        if onward - section.start < max(beat, 1.5 * pace):
            return 0
        return 2 if not later or later[0].start - section.start >= max(beat, 1.9 * pace) else 1


def cadences_at_stops(piece: Piece, notes: list[Note]) -> dict[int, str]:
    """By the index of the section: those under a fermata, and on the last chord."""
    sections, phrasing = piece.sections, _Phrasing(piece, notes)
    chorded = [index for index, section in enumerate(sections) if section.chord and not section.carried]
    return {
        index: name
        for before, index in pairwise(chorded)
        if (index == chorded[-1] or sections[index].start in phrasing.pauses)
        and (name := _cadence(sections[before], sections[index], phrasing, index == chorded[-1]))
    }


def with_cadences_by_rule(piece: Piece, notes: list[Note]) -> list[Section]:
    """Cadences that the user marked are taken to be all that there are in their stretch of labels."""
    sections = list(piece.sections)
    phrasing = _Phrasing(piece, notes)
    marked = any(section.cadence and not section.automatic for section in sections)
    chorded = [index for index, section in enumerate(sections) if section.chord and not section.carried]
    last_cadence = -_PHRASE_MEASURES + 1
    for before, index in pairwise(chorded):
        section = sections[index]
        if section.cadence or (marked and not section.automatic):
            continue
        name = _cadence(sections[before], section, phrasing, index == chorded[-1])
        measure = piece.measure_index(section.start)
        is_sure = name == "PAC" or index == chorded[-1] or section.start in phrasing.pauses
        if name and (is_sure or measure - last_cadence >= _PHRASE_MEASURES):
            sections[index], last_cadence = replace(section, cadence=name), measure
    return sections


def _cadence(before: Section, section: Section, phrasing: _Phrasing, is_last: bool) -> str:
    assert before.chord and section.chord
    key = section.key
    if key is None:
        return ""
    before = replace(before, key=key)
    assert before.chord
    is_paused = section.start in phrasing.pauses
    from_dominant = _is_dominant(before) and before.chord.inversion == 0
    if _is_dominant(before) and _is_stable(section, 0):
        top = phrasing.melody(section)
        perfect = from_dominant and (top is None or top.midi % 12 == key.tonic.pitch_class)
        name, needed = ("PAC" if perfect else "IAC"), (1 if from_dominant else 2)
    elif (
        from_dominant
        and section.degree == 5
        and section.chord.inversion == 0
        and Tone(7, -1) not in section.chord.tones
    ):
        name, needed = "DC", 1
    elif is_paused and before.chord.root == key.tonic.transposed(5) and _is_stable(section, 0):
        name, needed = "IAC", 2
    elif _is_stable(before, 3) and _is_stable(section, 0):
        name, needed = "PC", 2
    elif _is_dominant(section) and _is_stable(section, 4) and (is_paused or not _is_dominant(before)):
        name, needed = "HC", 1 if before.numeral == "Cad64" or Tone(3, -2) in before.chord.tones else 2
    else:
        return ""
    return name if phrasing.repose(section, is_last) >= needed else ""
