"""A stretch of time with one harmony."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from .chord import Chord, Tone
from .key import Key

DEGREE_FUNCTIONS = ("T", "S", "T", "S", "D", "T", "D")
DOUBTFUL_BELOW = 0.5
"""The confidence under which a section is shown as one to check."""
CYCLES = ("T-II-D-T", "T-VI-D-T")


class Reading(NamedTuple):
    """Another way to hear a section."""

    symbol: str
    key: Key
    numeral: str
    confidence: float


@dataclass(frozen=True, slots=True)
class Section:
    """Times are ticks. Sections never overlap, and time outside them is unassigned.

    With no `chord` the harmony is unknown, unless `no_chord` says that there is none (N.C.).
    """

    start: int
    end: int
    chord: Chord | None = None
    key: Key | None = None
    symbol: str = ""
    """The chord symbol as it was written, at concert pitch; empty if there was none."""
    numeral: str = ""
    """The numeral without its key and marks: `V65/V`."""
    label: str = ""
    """The whole numeral label as it was written: `.C.I{`."""
    degree: int | None = None
    """HarmonicMIDI's function: the root's degree in the key, from 0."""
    function: str = ""
    """T, S or D."""
    cadence: str = ""
    """The cadence that arrives here: PAC, IAC, HC, PC (plagal), DC (deceptive), EC (evaded)."""
    cycle: str = ""
    """The cycle that this section is part of: T-II-D-T or T-VI-D-T."""
    figures: str = ""
    """Figured bass from the top down, with spaces between: `6 #4`."""
    marks: str = ""
    """The Šukola-Ferková signs: `!` on the root, `+` or `-` on the function."""
    chord_id: str = ""
    """The entry of the piece's chord table that this section uses."""
    no_chord: bool = False
    carried: bool = False
    """The harmony goes on from earlier (after a jump, or under a new figure) and is not a new label."""
    automatic: bool = False
    confidence: float | None = None
    """From 0 to 1, in steps of 0.01."""
    cadence_confidence: float | None = None
    runner_up: Reading | None = None
    """The analyser's second choice, where it doubts its first."""

    def with_function(self) -> "Section":
        """Fill in `degree` and `function` from the chord and key."""
        if self.chord is None or self.key is None:
            return self
        degree = self.key.degree_of(self.chord.root)
        cadential = self.numeral in ("Cad64", "Cad6/4", "V(64)") and degree == 0
        return replace(self, degree=degree, function="D" if cadential else DEGREE_FUNCTIONS[degree])

    def continued(self, start: int, end: int) -> "Section":
        """The same harmony going on at another place, without what belongs to its first moment."""
        return replace(
            self,
            start=start,
            end=end,
            carried=True,
            label="",
            cadence="",
            figures="",
            cadence_confidence=None,
        )

    def same_harmony(self, other: "Section") -> bool:
        return (self.chord, self.key, self.no_chord, self.symbol, self.numeral) == (
            other.chord,
            other.key,
            other.no_chord,
            other.symbol,
            other.numeral,
        )


def is_six_four_of(section: Section, goal: Section) -> bool:
    """Whether a section is the tonic chord over the bass of the dominant that follows it."""
    chord, key, after = section.chord, section.key, goal.chord
    if not (chord and key and after) or chord.root != key.tonic or len(chord.tones) != 3:
        return False
    return (
        chord.bass == after.bass == after.root == key.tonic.transposed(1) and Tone(3, -1) not in after.tones
    )


def with_dominant_six_fours(sections: Sequence[Section]) -> list[Section]:
    """A six-four that resolves to V has the dominant function, whatever its label calls it."""
    result = list(sections)
    goal = None
    for index in reversed(range(len(result))):
        section = result[index]
        if goal and section.function == "T" and is_six_four_of(section, goal):
            result[index] = replace(section, function="D")
        else:
            goal = section
    return result
