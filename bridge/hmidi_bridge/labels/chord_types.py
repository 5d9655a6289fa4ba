"""The 17 chord types that HarmonicMIDI and the Šukola-Ferková text share, and chords known only by sound."""

from collections.abc import Iterable, Sequence
from functools import cache

from ..model.chord import Tone, Tones, parse_tones, stacked
from .kinds import kinds

_BUILT_IN = {
    "major triad": "1 3 5",
    "minor triad": "1 b3 5",
    "augmented triad": "1 3 #5",
    "diminished triad": "1 b3 b5",
    "dominant seventh": "1 3 5 b7",
    "diminished seventh": "1 b3 b5 bb7",
    "diminished minor seventh": "1 b3 b5 b7",
    "major seventh": "1 3 5 7",
    "minor seventh": "1 b3 5 b7",
    "augmented seventh": "1 3 #5 7",
    "minor major seventh": "1 b3 5 7",
    "dominant seventh incomplete": "1 3 b7",
    "dominant seventh alt incomplete": "1 5 b7",
    "major seventh incomplete": "1 3 7",
    "diminished seventh incomplete": "1 b3 bb7",
    "diminished minor seventh incomplete": "1 b3 b7",
    "minor major seventh incomplete": "1 b3 7",
}
TYPE_NAMES = tuple(_BUILT_IN)
_BY_SEMITONES = "1 b2 2 b3 3 4 b5 5 b6 6 b7 7 1 b9 9 #9 3 11 #11 5 b13 13 b7 7"


@cache
def built_in_types() -> tuple[Tones, ...]:
    """By id."""
    return tuple(map(parse_tones, _BUILT_IN.values()))


def nearest_tones(tones: Tones, choices: Sequence[Tones]) -> int:
    """The index of the choice that sounds most alike, best of all one that adds no note."""
    wanted = {tone.semitones % 12 for tone in tones}
    essential = {tone.semitones % 12 for tone in tones if tone.degree <= 7}

    def distance(index: int) -> int:
        sounds = {tone.semitones % 12 for tone in choices[index]}
        return 3 * len(sounds - wanted) + len(wanted - sounds) + len(essential - sounds)

    return min(range(len(choices)), key=distance)


def spelled_tones(semitones: Iterable[int]) -> Tones:
    """The likeliest spelling of heights above a root."""
    heights = sorted(set(semitones))
    for tones in (*built_in_types(), *(kind.tones for kind in kinds().values())):
        if [tone.semitones for tone in tones] == heights:
            return tones
    names = _BY_SEMITONES.split()
    found: list[Tone] = [parse_tones(names[h if h < 24 else 12 + h % 12])[0] for h in heights]
    return stacked(found)
