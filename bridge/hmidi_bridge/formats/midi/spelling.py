"""How a note is spelled when no enharmonic event says otherwise."""

from functools import cache

from ...model import Pitch
from ...model.pitch import signature_alters


@cache
def signature_spelling(sharps: int) -> dict[int, Pitch]:
    """The seven notes of a key signature, by pitch class."""
    pitches = (Pitch(step, alter) for step, alter in signature_alters(sharps).items())
    return {pitch.pitch_class: pitch for pitch in pitches}
