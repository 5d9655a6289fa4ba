"""Spelled pitches without an octave. Transposition is counted in fifths, which keeps the spelling."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

LETTERS = "CDEFGAB"
MAJOR_SEMITONES = (0, 2, 4, 5, 7, 9, 11)
_LETTER_FIFTHS = (0, 2, 4, -1, 1, 3, 5)
_NAME = re.compile(r"([A-Ga-g])(#{0,6}|b{0,6})")


def accidental(alter: int) -> str:
    return "#" * alter + "b" * -alter


def alteration(signs: str) -> int:
    return signs.count("#") - signs.count("b")


class Pitch(NamedTuple):
    """A letter (0 is C, 6 is B) and its sharps (above 0) or flats."""

    step: int
    alter: int = 0

    def __str__(self) -> str:
        return LETTERS[self.step] + accidental(self.alter)

    @property
    def pitch_class(self) -> int:
        return (MAJOR_SEMITONES[self.step] + self.alter) % 12

    @property
    def fifths(self) -> int:
        """The place on the line of fifths: F is -1, C 0, G 1."""
        return _LETTER_FIFTHS[self.step] + 7 * self.alter

    def transposed(self, fifths: int) -> "Pitch":
        return Pitch.from_fifths(self.fifths + fifths)

    def midi(self, octave: int) -> int:
        return 12 * (octave + 1) + MAJOR_SEMITONES[self.step] + self.alter

    def octave(self, midi: int) -> int:
        """The written octave of a MIDI note in this spelling: 60 is C4, and B#3."""
        return (midi - self.alter) // 12 - 1

    def simplified(self, most: int = 1) -> "Pitch":
        """The same sound with at most `most` sharps or flats."""
        pitch = self
        while abs(pitch.alter) > most:
            pitch = pitch.transposed(-12 if pitch.alter > 0 else 12)
        return pitch

    @staticmethod
    def from_fifths(fifths: int) -> "Pitch":
        return Pitch(fifths * 4 % 7, (fifths + 1) // 7)

    @staticmethod
    def nearest(midi: int, fifths: int) -> "Pitch":
        """The spelling of a sound that lies closest to `fifths` on the line of fifths."""
        return Pitch.from_fifths(fifths + (midi * 7 - fifths + 5) % 12 - 5)

    @staticmethod
    def with_alter(midi: int, alter: int) -> "Pitch | None":
        """The spelling of a sound with this accidental, if it has one."""
        natural = (midi - alter) % 12
        return Pitch(MAJOR_SEMITONES.index(natural), alter) if natural in MAJOR_SEMITONES else None

    @staticmethod
    def parse(name: str) -> "Pitch":
        """Read a plain name such as `F#` or `Bbb`; raises ValueError."""
        match = _NAME.fullmatch(name)
        if not match:
            raise ValueError(f"{name!r} is not a note name")
        return Pitch(LETTERS.index(match[1].upper()), alteration(match[2]))


def interval_fifths(steps: int, semitones: int) -> int:
    """An interval given in letters and semitones, as fifths: a major second up (1, 2) is 2."""
    return 7 * semitones - 12 * steps


def simplest_fifths(semitones: int) -> int:
    """An interval whose letters are not given, as the fewest fifths; a tritone is -6."""
    return (7 * semitones + 6) % 12 - 6


@cache
def signature_alters(sharps: int) -> Mapping[int, int]:
    """What a key signature does to each letter."""
    return dict(Pitch.from_fifths(fifths) for fifths in range(sharps - 1, sharps + 6))
