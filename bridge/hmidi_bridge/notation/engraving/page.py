"""A part as it is engraved. The MusicXML and MEI writers only put this into their own words."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from ...model import Mark, Note, Part, Pitch

_START = attrgetter("start")
_AT_THE_END = ("staccato", "staccatissimo", "breath", "caesura")


class Value(NamedTuple):
    offset: int
    """Ticks from the start of its measure."""
    length: int
    level: int
    """0 for a whole note, 2 for a quarter, -1 for a breve."""
    dots: int = 0
    ratio: tuple[int, int] | None = None
    """3 in the time of 2."""
    opens_tuplet: bool = False
    closes_tuplet: bool = False
    beams: tuple[str, ...] = ()
    """From the main beam inward, in MusicXML's words."""


@dataclass(slots=True, eq=False)
class Head:
    """A note, or one of the tied heads that it is written as, at written pitch."""

    note: Note
    pitch: Pitch
    octave: int
    is_first: bool
    is_last: bool
    accidental: bool = False
    tied: bool = False
    tie_end: bool = False
    tied_to: "Head | None" = None
    """None for half a tie, which leads through a repeat or a jump."""
    neighbours: tuple[int | None, int | None] = (None, None)
    """The accidentals that its ornament shows, above and below."""

    @property
    def step(self) -> int:
        return 7 * self.octave + self.pitch.step


@dataclass(slots=True, eq=False)
class Item:
    """A note or chord, with its heads from the lowest; a rest if it has none; a grace note if no length."""

    start: int
    value: Value
    heads: list[Head]
    staff: int
    hidden: bool = False
    fills_measure: bool = False
    """A measure's rest, whatever its value says."""
    stem: str = ""
    strokes: int = 0
    tremolo: str = ""
    """`single`; or `first` or `second` of two that alternate, each written as long as both."""

    @property
    def articulations(self) -> list[str]:
        """Of tied heads, the first shows how a note begins and the last how it ends."""
        names = (
            name
            for head in self.heads
            for name in head.note.articulations
            if (head.is_last if name in _AT_THE_END else head.is_first)
        )
        return list(dict.fromkeys(names))


class Row(NamedTuple):
    """One voice in one measure, which it fills. Its items may cross to another staff."""

    staff: int
    voice: int
    """From 1 on its staff."""
    items: list[Item]

    def between(self, start: int, end: int) -> list[Item]:
        """The items that sound or rest at any time from `start` up to `end`."""
        first = bisect_left(
            self.items, self.items[bisect_right(self.items, start, key=_START) - 1].start, key=_START
        )
        return self.items[first : bisect_left(self.items, end, key=_START)]


class Setting(NamedTuple):
    """A part's key signature and transposition in one measure."""

    sharps: int | None = None
    """As written; None where the piece has no signature."""
    mode: str = ""
    semitones: int = 0
    fifths: int = 0
    """From written to concert pitch."""

    @property
    def steps(self) -> int:
        return (7 * self.semitones - self.fifths) // 12


class Link(NamedTuple):
    first: Item
    last: Item
    line: int
    """Tells the voices of the part apart; 0 where the two are in different ones."""


@dataclass
class Page:
    part: Part
    settings: list[Setting]
    measures: list[list[Row]]
    slurs: list[Link] = field(default_factory=list)
    slides: list[Link] = field(default_factory=list)

    @cached_property
    def instruments(self) -> list[Mark]:
        return [mark for mark in self.part.marks if mark.kind == "instrument"]
