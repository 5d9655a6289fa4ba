"""What sets the dialects apart: habits, the names that stand for them, and the words of each language."""

from typing import NamedTuple

from ..errors import UsageError


class Dialect(NamedTuple):
    """The habits of a file's labels. With none, they are English symbols and RomanText numerals."""

    german: bool = False
    """B is B flat."""
    solfege: bool = False
    harte: bool = False
    plus_seven: bool = False
    """7+ is a major seventh, and not an augmented chord."""
    added_nine: bool = False
    """C9 has no seventh."""
    ring_seventh: bool = False
    """C° has a diminished seventh."""
    zero_ring: bool = False
    """C07 is typed for C°7, and is not half-diminished."""
    small_minor: bool = False
    """A small letter means minor even in `amaj7`."""
    any_case: bool = False
    """A small letter does not mean minor."""
    shape_first: bool = False
    """In `C(Eb)` the chord in brackets sounds."""
    nashville: bool = False
    """b7 is a degree, and not B minor."""
    jazz: bool = False
    """A numeral takes a chord symbol's suffix, so I6 is no inversion."""
    minor_sevenths: bool = False
    """I7 is a dominant seventh, whatever the scale has."""
    major_scale: bool = False
    """Flats count from the major scale, so bIII in C minor is E flat."""
    held_dash: bool = False
    """V- goes on, and is not minor."""
    capitals: bool = False
    """Every numeral is a capital, and the scale tells which chords are minor."""
    dcml: bool = False


ENGLISH = Dialect()
BRAZILIAN = Dialect(plus_seven=True, added_nine=True, ring_seventh=True)

# A name of --dialect, the habits that it has, and after the bar those that it rules out.
_NAMED = {
    "auto": "|",
    "english": "| german solfege harte plus_seven added_nine ring_seventh zero_ring nashville",
    "german": "german | solfege harte nashville",
    "solfege": "solfege | german harte nashville",
    "brazilian": "plus_seven added_nine ring_seventh | german harte nashville",
    "harte": "harte | german solfege nashville",
    "major-7+": "plus_seven |",
    "diminished-0": "zero_ring |",
    "lower-case-minor": "small_minor | any_case",
    "any-case": "any_case | small_minor",
    "capo-first": "shape_first |",
    "capo-last": "| shape_first",
    "roman": "held_dash | jazz minor_sevenths major_scale capitals",
    "pop": "minor_sevenths major_scale | jazz capitals",
    "capitals": "capitals held_dash | jazz",
    "jazz": "jazz minor_sevenths major_scale | held_dash capitals",
    "dcml": "dcml | jazz minor_sevenths major_scale capitals",
    "nashville": "nashville | harte",
}
DIALECT_NAMES = tuple(_NAMED)
HABIT_NAMES = {
    "german": ("english", "german"),
    "solfege": ("english", "solfege"),
    "plus_seven": ("english", "major-7+"),
    "added_nine": ("english", "brazilian"),
    "ring_seventh": ("english", "brazilian"),
    "zero_ring": ("english", "diminished-0"),
    "any_case": ("lower-case-minor", "any-case"),
    "small_minor": ("any-case", "lower-case-minor"),
    "shape_first": ("capo-last", "capo-first"),
    "jazz": ("roman", "jazz"),
    "minor_sevenths": ("roman", "pop"),
    "major_scale": ("roman", "pop"),
    "held_dash": ("jazz", "roman"),
    "capitals": ("roman", "capitals"),
}
"""The names that rule a habit out and in."""

# What a habit makes of a suffix before the grammar reads it.
SUFFIX_HABITS = {
    "plus_seven": (r"7\+(?!5|(?:9|11|13)(?![-+]))|(?<=[m-])\+7", "maj7"),
    "added_nine": (r"^(m?)9$", r"\1add9"),
    "zero_ring": (r"^0", "o"),
    "ring_seventh": (r"^(?:o|dim)(?=$|\()", "dim7"),
}
# German, Italian, French, Spanish and Portuguese words in a suffix.
SUFFIX_WORDS = {
    "m": "moll minore mineur menor",
    "": "dur maggiore majeur mayor maior",
    "dim": "vermindert verm diminuito diminué disminuido diminuto diminished",
    "aug": "übermäßig überm aumentato augmenté aumentado augmented aum",
}


def stated_habits(names: str) -> dict[str, bool]:
    """What a value of --dialect such as `german,jazz` settles. To have a habit outweighs ruling it out."""
    habits: dict[str, bool] = {}
    for name in names.lower().replace("è", "e").replace(" ", "").split(","):
        if name not in _NAMED:
            raise UsageError(f"{name!r} is not a dialect; choose from {', '.join(DIALECT_NAMES)}")
        has, _, lacks = _NAMED[name].partition("|")
        habits = dict.fromkeys(lacks.split(), False) | habits | dict.fromkeys(has.split(), True)
    return habits
