"""How a note is spelled when no enharmonic event says otherwise."""

from functools import cache

from ...model import Pitch


@cache
def signature_spelling(sharps: int) -> dict[int, Pitch]:
    """The seven notes of a key signature, by pitch class."""
    pitches = (Pitch.from_fifths(fifths) for fifths in range(sharps - 1, sharps + 6))
    return {pitch.pitch_class: pitch for pitch in pitches}
