"""A score as a text format gives it: notes and signs at their times. It leaves as MusicXML."""

from .content import Bar, Clef, Event, Head, Mark, Sheet, Sign, Signature, Staff, Text, Transposition
from .document import musicxml_of

__all__ = [
    "Bar",
    "Clef",
    "Event",
    "Head",
    "Mark",
    "Sheet",
    "Sign",
    "Signature",
    "Staff",
    "Text",
    "Transposition",
    "musicxml_of",
]
