"""Keys: a tonic and a scale."""

from functools import lru_cache
from typing import NamedTuple

from .chord import Tone
from .pitch import MAJOR_SEMITONES, Pitch

MODE_STEPS = {
    "major": (2, 2, 1, 2, 2, 2, 1),
    "minor": (2, 1, 2, 2, 1, 2, 2),
    "dorian": (2, 1, 2, 2, 2, 1, 2),
    "phrygian": (1, 2, 2, 2, 1, 2, 2),
    "lydian": (2, 2, 2, 1, 2, 2, 1),
    "mixolydian": (2, 2, 1, 2, 2, 1, 2),
    "locrian": (1, 2, 2, 1, 2, 2, 2),
    "ionian": (2, 2, 1, 2, 2, 2, 1),
    "aeolian": (2, 1, 2, 2, 1, 2, 2),
    "harmonic minor": (2, 1, 2, 2, 1, 3, 1),
    "melodic minor": (2, 1, 2, 2, 2, 2, 1),
}
_TONIC_FIFTHS = {
    "major": 0,
    "ionian": 0,
    "lydian": -1,
    "mixolydian": 1,
    "dorian": 2,
    "phrygian": 4,
    "locrian": 5,
}


class Key(NamedTuple):
    """`mode` is a name in MODE_STEPS, or the name of a scale whose semitones are in `own_steps`."""

    tonic: Pitch
    mode: str = "major"
    own_steps: tuple[int, ...] = ()

    def __str__(self) -> str:
        name = str(self.tonic).lower() if self.is_minor else str(self.tonic)
        return name if self.mode in ("major", "minor") else f"{name} {self.mode}"

    @property
    def steps(self) -> tuple[int, ...]:
        return self.own_steps or MODE_STEPS.get(self.mode, MODE_STEPS["major"])

    @property
    def is_minor(self) -> bool:
        """Whether the scale has a minor third."""
        return sum(self.steps[:2]) == 3

    @property
    def signature(self) -> int:
        """Sharps in the key signature; flats are negative."""
        return self.tonic.fifths - _TONIC_FIFTHS.get(self.mode, 3 if self.is_minor else 0)

    def pitch(self, degree: int) -> Pitch:
        """The scale's note on a degree from 0. A scale without seven notes counts as major or minor."""
        return _scale(self)[degree % 7]

    def degree_of(self, pitch: Pitch) -> int:
        """The scale degree of a pitch, from 0, by its letter."""
        return (pitch.step - self.tonic.step) % 7

    def transposed(self, fifths: int) -> "Key":
        return self._replace(tonic=self.tonic.transposed(fifths))

    @staticmethod
    def from_signature(sharps: int, mode: str = "major") -> "Key":
        return Key(Pitch.from_fifths(sharps + _TONIC_FIFTHS.get(mode, 3)), mode)

    @staticmethod
    def parse(name: str) -> "Key":
        """Read `Eb`, `f#` or `d dorian`; raises ValueError."""
        tonic, _, mode = name.strip().partition(" ")
        mode = mode.strip().lower() or ("minor" if tonic[:1].islower() else "major")
        if mode not in MODE_STEPS:
            raise ValueError(f"{mode!r} is not a known mode")
        return Key(Pitch.parse(tonic), mode)


@lru_cache(maxsize=256)
def _scale(key: Key) -> list[Pitch]:
    steps = key.steps
    if len(steps) < 6 or sum(steps[:6]) > 11:
        steps = MODE_STEPS["minor" if key.is_minor else "major"]
    return [Tone(n + 1, sum(steps[:n]) - MAJOR_SEMITONES[n]).above(key.tonic) for n in range(7)]
