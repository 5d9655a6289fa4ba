"""A piece's chords as a part that can be heard."""

from ..model import Note, Part, Piece
from ..model.timeline import cut_at_barlines

_CHORD_VELOCITY = 64
_LOWEST_BASS, _LOWEST_CHORD_TONE = 36, 53


def chord_part(piece: Piece) -> Part:
    """The chords in close position over their bass, struck again in each measure."""
    part = Part("Chords")
    for section in piece.sections:
        if chord := section.chord:
            voicing = [(_LOWEST_BASS, chord.bass), *((_LOWEST_CHORD_TONE, pitch) for pitch in chord.pitches)]
            keys = {lowest + (pitch.pitch_class - lowest) % 12: pitch for lowest, pitch in voicing}
            for start, end in cut_at_barlines(piece, section):
                part.notes += (
                    Note(start, end - start, midi, keys[midi], _CHORD_VELOCITY) for midi in sorted(keys)
                )
    return part
