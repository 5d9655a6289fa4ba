"""What each level asks of the pianist."""

from typing import Literal, NamedTuple


class Level(NamedTuple):
    doubt: float
    """A key is worth striking if its chance is above this."""
    fingers: tuple[int, int]
    """The most keys at once, for the left hand and the right."""
    reach: tuple[int, int]
    """The widest stretch of each, in semitones."""
    effort: float
    """What quick chords and leaps cost, against `full`."""
    quick: float
    """Seconds within which a hand should not leap more than an octave, and chords are hard."""
    accompaniment_pace: float
    bass_pace: float
    """The least seconds between the strokes of each. The melody keeps its pace."""
    holds: Literal["nothing", "outer", "any"]
    """What a hand may hold while it plays other notes. The outer notes are the melody and the bass."""
    has_ornaments: bool
    has_tremolos: bool


LEVELS = {
    "easy": Level(0.6, (1, 2), (12, 9), 3, 0.45, 0.45, 0.3, "nothing", False, False),
    "medium": Level(0.52, (2, 3), (12, 12), 2, 0.35, 0.2, 0.16, "outer", True, False),
    "full": Level(0.31, (4, 4), (14, 12), 1, 0.25, 0, 0, "any", True, True),
}
