"""The model that all formats share. It does no I/O."""

from .chord import Chord, Tone
from .key import Key
from .measure import Measure, Meter
from .note import Note, Part
from .piece import KeySignature, Piece, Tempo
from .pitch import Pitch
from .section import Section
from .signs import Grace, Mark, Ornament, Syllable, Tremolo

__all__ = [
    "Chord",
    "Grace",
    "Key",
    "KeySignature",
    "Mark",
    "Measure",
    "Meter",
    "Note",
    "Ornament",
    "Part",
    "Piece",
    "Pitch",
    "Section",
    "Syllable",
    "Tempo",
    "Tone",
    "Tremolo",
]
