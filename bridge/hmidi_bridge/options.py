"""The choices that readers and writers take. Each uses those that concern it."""

from dataclasses import dataclass
from typing import Literal

NONCHORD_COLOR = "#FF0000"
LabelChoice = Literal["auto", "symbols", "numerals", "both"]
DialectChoice = Literal[
    "auto", "english", "german", "solfege", "brazilian", "harte", "major-7+", "diminished-0",
    "lower-case-minor", "any-case", "capo-first", "capo-last",
    "roman", "pop", "jazz", "capitals", "dcml", "nashville",
]  # fmt: skip
SymbolStyle = Literal["english", "german", "solfege", "harte"]
TextLabelChoice = Literal["auto", "yes", "no"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The command line's options, under the same names."""

    part: str | None = None
    """Read labels from this part only: its name, its id, or its number from 1."""
    movement: int | None = None
    """Read only this movement of an MEI or RomanText file, from 1."""
    dialect: DialectChoice | str = "auto"
    """How the labels are written, as in "german" or "german,jazz". The labels and notes decide the rest."""
    text_labels: TextLabelChoice = "auto"
    """Whether plain words, lyrics and MIDI text are labels; "auto" reads them on clear evidence."""

    offset: int | None = None
    """Line up by measure, with the analysis this many measures later; None lets the music decide."""

    symbols: SymbolStyle = "english"
    """The form in which chord symbols are written."""

    repeats: bool = True
    """Play out repeats and jumps in MIDI."""
    plain: bool = False
    """Write the eight HarmonicMIDI events and no detail."""
    markers: bool = False
    xf: bool = False
    chord_track: bool = False

    labels: LabelChoice = "auto"
    """What to write in a score; "auto" is what the analysis had."""
    staff: int | None = None
    """The staff that takes the labels, from 1 at the top of the score."""
    keep: bool = False
    """Keep a score's labels, and add ours only where it has none of that kind."""
    standard_numerals: bool = False
    """Write MusicXML 4.0 <numeral> elements."""
    color_nonchord: bool = False
    """Colour non-chord tones red."""

    tree: bool = False
    """Add the key, function and degree tree of the analysis."""
    tree_placement: Literal["header", "paper"] = "header"

    as_written: bool = False
    """In MIDI, strike every note once on its exact tick: no ornaments, swing, hairpins or gradual tempo."""
