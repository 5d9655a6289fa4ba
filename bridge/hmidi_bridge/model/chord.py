"""Chords as a root, spelled tones above it, and a bass."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from .pitch import MAJOR_SEMITONES, Pitch, accidental, alteration


class Tone(NamedTuple):
    """A chord member, measured against the root's major scale: Tone(7, -1) is a minor seventh."""

    degree: int
    alter: int = 0

    def __str__(self) -> str:
        return f"{accidental(self.alter)}{self.degree}"

    @property
    def semitones(self) -> int:
        octaves, step = divmod(self.degree - 1, 7)
        return 12 * octaves + MAJOR_SEMITONES[step] + self.alter

    def above(self, root: Pitch) -> Pitch:
        return root.transposed(Pitch((self.degree - 1) % 7, self.alter).fifths)

    @staticmethod
    def between(root: Pitch, pitch: Pitch) -> "Tone":
        step, alter = Pitch.from_fifths(pitch.fifths - root.fifths)
        return Tone(step + 1, alter)


Tones = tuple[Tone, ...]


def stacked(tones: Iterable[Tone]) -> Tones:
    return tuple(sorted(set(tones)))


def parse_tones(text: str) -> Tones:
    """Read a formula such as `1 b3 5 b7`."""
    return stacked(Tone(int(word.lstrip("#b")), alteration(word)) for word in text.split())


@lru_cache(maxsize=1024)
def _pitches(root: Pitch, tones: Tones) -> tuple[Pitch, ...]:
    return tuple(dict.fromkeys(tone.above(root) for tone in tones))


@lru_cache(maxsize=1024)
def _pitch_classes(root: Pitch, tones: Tones) -> frozenset[int]:
    return frozenset(pitch.pitch_class for pitch in _pitches(root, tones))


class Chord(NamedTuple):
    """`tones` rise by degree. `bass` need not be one of them."""

    root: Pitch
    tones: Tones
    bass: Pitch

    @property
    def pitches(self) -> tuple[Pitch, ...]:
        return _pitches(self.root, self.tones)

    @property
    def pitch_classes(self) -> frozenset[int]:
        return _pitch_classes(self.root, self.tones)

    @property
    def inversion(self) -> int | None:
        """Which tone is in the bass, from 0; None for a bass outside the chord."""
        sounds = [tone.above(self.root).pitch_class for tone in self.tones]
        return sounds.index(self.bass.pitch_class) if self.bass.pitch_class in sounds else None

    def transposed(self, fifths: int) -> "Chord":
        return Chord(self.root.transposed(fifths), self.tones, self.bass.transposed(fifths))

    @staticmethod
    def build(root: Pitch, tones: Tones, inversion: int = 0) -> "Chord":
        return Chord(root, tones, tones[inversion].above(root) if 0 < inversion < len(tones) else root)

    @staticmethod
    def from_pitches(root: Pitch, pitches: Iterable[Pitch], bass: Pitch | None = None) -> "Chord":
        """Stack pitches over a root, reading seconds, fourths and sixths as a musician would."""
        tones = {Tone.between(root, pitch) for pitch in pitches}
        degrees = {tone.degree for tone in tones}
        compound = {2: 3 in degrees or 4 in degrees, 4: 3 in degrees, 6: 7 in degrees}
        lifted = (Tone(t.degree + 7, t.alter) if compound.get(t.degree) else t for t in tones)
        return Chord(root, stacked(lifted), bass or root)
