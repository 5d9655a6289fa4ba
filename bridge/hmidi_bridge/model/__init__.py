"""The model that all formats share. It does no I/O."""

from .chord import Chord, Tone
from .key import Key
from .measure import Measure, Meter
from .note import Note, Part
from .piece import KeySignature, Piece, Tempo
from .pitch import Pitch
from .section import Section

__all__ = [
    "Chord",
    "Key",
    "KeySignature",
    "Measure",
    "Meter",
    "Note",
    "Part",
    "Piece",
    "Pitch",
    "Section",
    "Tempo",
    "Tone",
]
