"""What is written on and around the notes. Playback makes sound of it, and notation prints it."""

from fractions import Fraction
from typing import Literal, NamedTuple

ARTICULATIONS = (
    "staccato", "staccatissimo", "tenuto", "accent", "marcato", "breath", "caesura", "up-bow", "down-bow"
)  # fmt: skip
OrnamentKind = Literal["trill", "mordent", "short-trill", "turn", "inverted-turn", "delayed-turn"]
MarkKind = Literal[
    "dynamic", "crescendo", "diminuendo", "pedal", "slur", "octave", "clef", "transposition", "instrument",
    "words", "rehearsal", "tempo", "gradual-tempo", "swing", "barline",
]  # fmt: skip
PIECE_KINDS = ("rehearsal", "tempo", "gradual-tempo", "swing", "barline")
STRAIGHT = 50
TRIPLET_SWINGS = (66, 67)
"""The percentages that stand for two to one."""
PIZZICATO = 45
"""General MIDI's program."""
LONGEST_TIE_GAP = 4
"""In quarters. The notes of a broken chord are tied to the full chord, with other notes between."""


class Syllable(NamedTuple):
    text: str
    verse: int = 1
    hyphen: bool = False
    """The word goes on in this verse's next syllable."""
    extended: bool = False
    """A line follows it, over the notes on which it is held."""


class Ornament(NamedTuple):
    """A mordent goes to the note below, and a short trill to the note above."""

    kind: OrnamentKind
    above: int = 0
    below: int = 0
    """Semitones to each neighbour where an accidental says so; with 0 the key and the measure do."""


class Tremolo(NamedTuple):
    pace: Fraction
    """Quarters from one stroke to the next: 1/4 for sixteenths, 1/3 for triplet eighths."""
    role: Literal["single", "first", "second"] = "single"
    """Two chords that alternate follow each other in one voice, and each has half of their time."""


class Grace(NamedTuple):
    """How a grace note is written."""

    value: int = 8
    """4 for a quarter, 8 for an eighth."""
    slashed: bool = True
    steals: int = 0
    """The percentage of the next note's time that the file gives it, on the beat; 0 where it does not say."""
    early: bool = False
    """It takes its time from the note before it, as at the end of a trill, with a slash or without."""


class Mark(NamedTuple):
    """A sign at the tick `start`, or a line from there to `end`. In a part:

    dynamic         text `mf` or `sfz`; value a velocity, or 0
    crescendo       to where it stops; text `cresc.`, or none for a hairpin. So is a diminuendo
    pedal           to where it is lifted; text none, `sostenuto` or `soft`
    slur            to the start of its last note; value 1 if it begins on a grace note
    octave          to the end of its last note; value 1 for 8va, -1 for 8vb
    clef            text `G2`, `F4`, `C3` or `percussion`; value -1 with an 8 below
    transposition   value the semitones from written to concert pitch
    instrument      text `pizz.`, `arco` or a name; value the General MIDI program
    words           text `dolce`; value 1 below the staff

    In the piece, for all parts:

    rehearsal       text `A`
    tempo           text `Allegro` or `a tempo`
    gradual-tempo   to where it stops; text `rit.`; value the percentage of the tempo that it reaches
    swing           text `8` or `16`, the value that swings; value the first note's percentage, 50 if straight
    barline         text `double` or `final`

    Where `end` is not used it equals `start`. Notes are at the pitch that is heard under any of these.
    """

    start: int
    end: int
    kind: MarkKind
    text: str = ""
    value: int = 0
    staff: int = 1
    voice: int = 0
    """Of a slur; 0 for any."""
