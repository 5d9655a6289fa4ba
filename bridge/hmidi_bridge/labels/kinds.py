"""The vocabulary of chord kinds: one table for MusicXML's names, symbol suffixes and tones."""

from functools import cache, lru_cache
from typing import NamedTuple

from ..model.chord import Tone, Tones, parse_tones


class Kind(NamedTuple):
    name: str
    suffix: str
    tones: Tones
    standard: bool
    """Whether the MusicXML schema has this name."""


_STANDARD = """
major               |       | 1 3 5
minor               | m     | 1 b3 5
augmented           | aug   | 1 3 #5
diminished          | dim   | 1 b3 b5
dominant            | 7     | 1 3 5 b7
major-seventh       | maj7  | 1 3 5 7
minor-seventh       | m7    | 1 b3 5 b7
diminished-seventh  | dim7  | 1 b3 b5 bb7
augmented-seventh   | aug7  | 1 3 #5 b7
half-diminished     | m7b5  | 1 b3 b5 b7
major-minor         | mMaj7 | 1 b3 5 7
major-sixth         | 6     | 1 3 5 6
minor-sixth         | m6    | 1 b3 5 6
dominant-ninth      | 9     | 1 3 5 b7 9
major-ninth         | maj9  | 1 3 5 7 9
minor-ninth         | m9    | 1 b3 5 b7 9
dominant-11th       | 11    | 1 3 5 b7 9 11
major-11th          | maj11 | 1 3 5 7 9 11
minor-11th          | m11   | 1 b3 5 b7 9 11
dominant-13th       | 13    | 1 3 5 b7 9 11 13
major-13th          | maj13 | 1 3 5 7 9 11 13
minor-13th          | m13   | 1 b3 5 b7 9 11 13
suspended-second    | sus2  | 1 2 5
suspended-fourth    | sus4  | 1 4 5
power               | 5     | 1 5
pedal               | ped   | 1
Italian             | It    | 1 3 #6
French              | Fr    | 1 3 #4 #6
German              | Ger   | 1 3 5 #6
Tristan             | Tristan | 1 #4 #6 #9
Neapolitan          | N     | 1 3 5
"""
# Kinds that music21 writes although the schema lacks them, and common symbols that have no kind.
_OTHER = """
suspended-fourth-seventh    | 7sus4     | 1 4 5 b7
suspended-fourth-ninth      | 9sus4     | 1 4 5 b7 9
suspended-second-seventh    | 7sus2     | 1 2 5 b7
major-six-nine              | 6/9       | 1 3 5 6 9
minor-six-nine              | m6/9      | 1 b3 5 6 9
augmented-major-seventh     | maj7#5    | 1 3 #5 7
seventh-flat-five           | 7b5       | 1 3 b5 b7
minor-major-ninth           | mMaj9     | 1 b3 5 7 9
augmented-major-ninth       | maj9#5    | 1 3 #5 7 9
augmented-dominant-ninth    | aug9      | 1 3 #5 b7 9
half-diminished-ninth       | m9b5      | 1 b3 b5 b7 9
half-diminished-minor-ninth | m7b5b9    | 1 b3 b5 b7 b9
diminished-ninth            | dim9      | 1 b3 b5 bb7 9
diminished-minor-ninth      | dim7b9    | 1 b3 b5 bb7 b9
minor-major-11th            | mMaj11    | 1 b3 5 7 9 11
augmented-major-11th        | maj11#5   | 1 3 #5 7 9 11
augmented-11th              | aug11     | 1 3 #5 b7 9 11
half-diminished-11th        | m11b5     | 1 b3 b5 b7 9 11
diminished-11th             | dim11     | 1 b3 b5 bb7 9 11
minor-major-13th            | mMaj13    | 1 b3 5 7 9 11 13
augmented-major-13th        | maj13#5   | 1 3 #5 7 9 11 13
augmented-dominant-13th     | aug13     | 1 3 #5 b7 9 11 13
half-diminished-13th        | m13b5     | 1 b3 b5 b7 9 11 13
"""
_ALIASES = {
    "dominant-seventh": "dominant",
    "half-diminished-seventh": "half-diminished",
    "minor-major-seventh": "major-minor",
    "minor-major": "major-minor",
    "augmented-ninth": "augmented-dominant-ninth",
}
# These name a role as well as tones, so only an exact match is called by them.
SPECIAL_SUFFIXES = ("ped", "It", "Fr", "Ger", "Tristan", "N")


@cache
def kinds() -> dict[str, Kind]:
    """By name in lower case."""
    table = {}
    for rows, standard in ((_STANDARD, True), (_OTHER, False)):
        for row in rows.strip().splitlines():
            name, suffix, formula = (cell.strip() for cell in row.split("|"))
            table[name.lower()] = Kind(name, suffix, parse_tones(formula), standard)
    return table


def kind_named(name: str) -> Kind | None:
    return kinds().get(_ALIASES.get(name.lower(), name.lower()))


class Spelling(NamedTuple):
    """A chord as a kind and the changes to it."""

    kind: Kind
    altered: Tones
    added: Tones
    omitted: Tones


@lru_cache(maxsize=4096)
def nearest_kind(tones: Tones, standard_only: bool = False) -> Spelling:
    """The kind that needs the fewest changes to give these tones."""
    candidates = [kind for kind in kinds().values() if kind.standard or not standard_only]
    exact = next((kind for kind in candidates if kind.tones == tones), None)
    if exact:
        return Spelling(exact, (), (), ())
    return min((_changes(k, tones) for k in candidates if k.suffix not in SPECIAL_SUFFIXES), key=_cost)


def _changes(kind: Kind, tones: Tones) -> Spelling:
    missing = {tone.degree: tone for tone in kind.tones if tone not in tones}
    altered, added = [], []
    for tone in tones:
        if tone in kind.tones:
            continue
        if tone.alter and missing.get(tone.degree) == Tone(tone.degree) and tone.degree not in (1, 3, 7):
            del missing[tone.degree]
            altered.append(tone)
        else:
            added.append(tone)
    return Spelling(kind, tuple(altered), tuple(added), tuple(missing.values()))


def _cost(spelling: Spelling) -> int:
    """Thirds and sevenths belong in the kind; `7b9` reads better than `9b9`."""
    return (
        sum(10 if tone.degree == 5 else 12 for tone in spelling.altered)
        + sum(25 if tone.degree in (3, 5, 7) else 11 for tone in spelling.added)
        + 13 * len(spelling.omitted)
    )


def with_tone(tones: set[Tone], tone: Tone) -> set[Tone]:
    """The tones with this one in place of any other on its degree."""
    return without_degree(tones, tone.degree) | {tone}


def without_degree(tones: set[Tone], degree: int) -> set[Tone]:
    return {tone for tone in tones if tone.degree != degree}
