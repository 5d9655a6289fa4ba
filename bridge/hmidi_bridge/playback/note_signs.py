"""Signs on notes, from the terms that all score formats use for them."""

from collections.abc import Iterable
from fractions import Fraction

from ..model import Note, Pitch, Tremolo
from ..model.signs import ARTICULATIONS

UNMEASURED = Fraction(1, 8)
"""The pace of a tremolo that is as fast as can be."""
FASTEST = Fraction(1, 64)
OTHER_ORNAMENTS, OTHER_ARTICULATIONS = "rare ornaments", "rare articulations"
BENDS, TECHNIQUES, FINGERINGS = "bends and falls", "signs of playing technique", "fingerings"
RESTING_FERMATAS = "fermatas over rests"


def articulated(names: Iterable[str]) -> tuple[str, ...]:
    """Each once, in one order for all formats."""
    return tuple(sorted(set(names), key=ARTICULATIONS.index))


def neighbour(written: Pitch | None, direction: int, alter: int) -> int:
    """Semitones to the letter above (1) or below (-1) with this accidental; 0 if that is no neighbour."""
    if written is None:
        return 0
    other = Pitch((written.step + direction) % 7, alter)
    semitones = direction * (other.pitch_class - written.pitch_class) % 12
    return semitones if semitones <= 4 else 0


def tremolo_of(strokes: int, value: Fraction, ratio: Fraction, role: str = "single") -> Tremolo:
    """Strokes add to the flags of a note `value`, in quarters without its dots. `ratio` is its tuplet's."""
    if ratio >= 2:
        # Some files give each chord of a pair the value that it lasts, not the one that it shows.
        value, ratio = 2 * value, ratio / 2
    pace = min(value, Fraction(1)) / 2 ** min(strokes, 8) * ratio if strokes > 0 else UNMEASURED
    pace = min(max(pace.limit_denominator(10_000), FASTEST), Fraction(4))
    return Tremolo(pace, "first" if role == "first" else "second" if role == "second" else "single")


def spread_over_chords(notes: Iterable[Note], signed: Iterable[Note]) -> None:
    """Give every note of a chord the articulations, tremolo and arpeggio that a file puts on one."""
    chords: dict[tuple[int, int, int], Note] = {}
    for note in signed:
        first = chords.setdefault((note.start, note.voice, note.grace), note)
        if first is not note:
            first.articulations = articulated(first.articulations + note.articulations)
            first.tremolo, first.arpeggio = first.tremolo or note.tremolo, first.arpeggio or note.arpeggio
    starts = {start for start, _, _ in chords}
    for note in [note for note in notes if note.start in starts] if starts else ():
        if lead := chords.get((note.start, note.voice, note.grace)):
            note.articulations, note.tremolo, note.arpeggio = lead.articulations, lead.tremolo, lead.arpeggio


def trill_along(notes: Iterable[Note], lines: Iterable[tuple[Note, int]]) -> None:
    """A wavy line from a trill up to a tick trills the later notes of its voice. `notes` are in order."""
    starts = {id(note): end for note, end in lines}
    trilling: dict[int, tuple[Note, int]] = {}
    for note in notes if starts else ():
        if id(note) in starts:
            trilling[note.voice] = note, starts[id(note)]
        elif note.voice in trilling and not (note.ornament or note.grace or note.tie_end):
            first, end = trilling[note.voice]
            if first.ornament and first.start < note.start < end:
                same = note.midi == first.midi
                note.ornament = first.ornament if same else first.ornament._replace(above=0, below=0)
