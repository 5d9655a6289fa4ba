"""The keys that the hands press, as written notes with the signs that a pianist can use."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from ..model import Note
from ..notation.transcribing.parts import beat_ticks
from ..notation.transcribing.voices import MOST_VOICES, with_voices
from .holding import Press
from .levels import Level
from .tones import Tones
from .tremolos import rocked
from .voices import HIGHEST_KEY, LOWEST_KEY

PIANO_ARTICULATIONS = ("staccato", "staccatissimo", "tenuto", "accent", "marcato", "caesura")
_MOST_GRACES = 5
_START = attrgetter("start")
_Graces = dict[tuple[int, int, int, int], list[Note]]
"""By part, staff, voice and start."""


def notes_of(presses: list[Press], tones: Tones, level: Level) -> list[Note]:
    graces: _Graces = defaultdict(list)
    for index in set(tones.part.tolist()) if level.has_ornaments else ():
        for note in filter(attrgetter("grace"), tones.piece.parts[index].notes):
            graces[index, note.staff, note.voice, note.start].append(note)
    fermatas = {note.start + note.duration for note in tones.notes if note.fermata}
    beats, result = set(beat_ticks(tones.piece)), []
    for hand in (1, 0):
        notes: list[Note] = []
        for _, chord in groupby((press for press in presses if press.hand == hand), _START):
            notes += _chord(list(chord), tones, level, graces)
        timed = rocked([note for note in notes if note.duration], tones.pulse, not hand)
        for note in timed:
            note.fermata = note.fermata or note.start + note.duration in fermatas
        notes = sorted(timed + [note for note in notes if note.grace], key=_START)
        result += _with_single_fermatas(with_voices(notes, beats, 1 if hand else 1 + MOST_VOICES))
    return sorted(result, key=_START)


def _with_single_fermatas(notes: list[Note]) -> list[Note]:
    """Of the voices that end together, the last to strike has it."""
    owners = {note.start + note.duration: note.voice for note in notes if note.fermata}
    for note in notes:
        note.fermata = note.fermata and owners[note.start + note.duration] == note.voice
    return notes


def _chord(presses: list[Press], tones: Tones, level: Level, graces: _Graces) -> Iterator[Note]:
    """The outer note gives the chord its articulation, and it alone keeps an ornament."""
    outer = presses[-1] if presses[0].hand else presses[0]
    staff, signs = 2 - outer.hand, {}
    for press in presses if outer.hand else presses[::-1]:
        signs[press.end] = tones.notes[press.tone]
    for press in presses:
        source, lead = tones.notes[press.tone], signs[press.end]
        note = Note(press.start, press.end - press.start, press.key, source.pitch, source.velocity, staff)
        note.role, note.passes, note.fermata = source.role, source.passes, lead.fermata
        if lead.articulations and lead.start == press.start and note.duration <= 2 * lead.duration:
            note.articulations = tuple(name for name in lead.articulations if name in PIANO_ARTICULATIONS)
        note.arpeggio = lead.arpeggio if len(presses) > 2 else ""
        note.tremolo = source.tremolo if level.has_tremolos else None
        if press is outer and level.has_ornaments and source.start == press.start:
            note.ornament = source.ornament
            own = graces.get((int(tones.part[press.tone]), source.staff, source.voice, source.start))
            if own and press.is_melody and len({grace.grace for grace in own}) <= _MOST_GRACES:
                yield from _graces(own, press.key - source.midi, staff)
        yield note


def _graces(notes: list[Note], shift: int, staff: int) -> Iterator[Note]:
    for _, chord in groupby(sorted(notes, key=attrgetter("grace")), attrgetter("grace")):
        top = max(chord, key=attrgetter("midi"))
        if LOWEST_KEY <= top.midi + shift <= HIGHEST_KEY:
            yield replace(
                top, midi=top.midi + shift, staff=staff, id="", tied=False, lyrics=(), articulations=()
            )
