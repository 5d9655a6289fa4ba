"""The keys and chords that the network tells apart, by sound and without spelling.

A key is numbered `2 * tonic + minor` and a chord `len(SHAPES) * root + shape`, from pitch classes.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..labels.numerals import NAMED_CHORDS
from ..model.chord import Chord, Tones, parse_tones
from ..model.key import Key

Floats = NDArray[np.float32]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Shape(NamedTuple):
    tones: Tones
    inversion: int


_TRIADS = ("1 3 5", "1 b3 5", "1 b3 b5", "1 3 #5")
_SEVENTHS = ("1 3 5 b7", "1 3 5 7", "1 b3 5 b7", "1 b3 b5 b7", "1 b3 b5 bb7", "1 3 #5 b7")
AUGMENTED_SIXTHS = tuple(NAMED_CHORDS[name][1] for name in ("It", "Ger", "Fr"))
_POPULAR = ("1 2 5", "1 4 5", "1 4 5 b7", "1 b3 5 7")
SHAPES = tuple(
    Shape(tones, inversion)
    for tones in (*map(parse_tones, _TRIADS + _SEVENTHS), *AUGMENTED_SIXTHS)
    for inversion in range(len(tones))
) + tuple(Shape(parse_tones(formula), 0) for formula in _POPULAR)
"""An inverted suspended chord is another one in root position, so those have no inversions."""
CLASSICAL_SHAPES = len(SHAPES) - len(_POPULAR)
"""How many shapes a model of release 1.0 has. They come first."""
CADENCES = ("", "PAC", "IAC", "HC", "PC", "DC", "EC")
STYLES = ("classical", "pop")
KEYS = 24
CHORDS = 12 * len(SHAPES)
UNKNOWN = -1
_NUMBERS = {shape: number for number, shape in enumerate(SHAPES)}


def key_number(key: Key | None) -> int:
    return 2 * key.tonic.pitch_class + key.is_minor if key else UNKNOWN


def chord_number(chord: Chord | None) -> int:
    """The number of a chord's triad or seventh chord, if the vocabulary has it."""
    if chord is None:
        return UNKNOWN
    has_third = any(tone.degree == 3 for tone in chord.tones)
    degrees = (1, 3, 5, 7) if has_third else (1, 2, 4, 5, 7)
    core = chord._replace(tones=tuple(tone for tone in chord.tones if tone.degree in degrees))
    shape = _NUMBERS.get(Shape(core.tones, core.inversion or 0))
    if shape is None or core.inversion is None:
        return UNKNOWN
    return chord.root.pitch_class * len(SHAPES) + shape


@cache
def members() -> Floats:
    """Chords by pitch classes: 1 for a chord tone."""
    table = np.zeros((12, len(SHAPES), 12), np.float32)
    roots = np.arange(12)
    for index, shape in enumerate(SHAPES):
        for tone in shape.tones:
            table[roots, index, (roots + tone.semitones) % 12] = 1
    return table.reshape(CHORDS, 12)


@cache
def basses() -> Ints:
    """The pitch class in the bass of each chord."""
    above_root = np.array([shape.tones[shape.inversion].semitones for shape in SHAPES])
    return np.asarray((np.arange(12)[:, None] + above_root).ravel() % 12, np.int64)


@cache
def degree_index() -> Ints:
    """Keys by chords: the number of each pair once the tonic is moved to C."""
    keys, chords = np.arange(KEYS, dtype=np.int64)[:, None], np.arange(CHORDS, dtype=np.int64)
    return keys % 2 * CHORDS + (chords - keys // 2 * len(SHAPES)) % CHORDS
