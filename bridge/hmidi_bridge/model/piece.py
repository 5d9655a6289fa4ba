"""A piece: what every reader makes and every writer takes.

Time is in integer ticks, `resolution` to a quarter note, along the measures as they are listed.
A score lists them as written and gives the playing `order`; a MIDI file lists them as played.
"""

from bisect import bisect_right
from dataclasses import dataclass, field
from fractions import Fraction
from operator import attrgetter
from typing import Literal, NamedTuple

from ..errors import InputError, Notice
from ..storage import limits
from .chord_table import ChordDef
from .key import Key
from .measure import Measure, fault_of_pulse
from .note import Part
from .pitch import Pitch
from .section import Section
from .signs import Mark
from .tree import Tree

_START = attrgetter("start")


class Tempo(NamedTuple):
    tick: int
    microseconds: int
    """For a quarter note."""


USUAL_MICROSECONDS = 500_000
"""Where no tempo is given, as in MIDI."""


class KeySignature(NamedTuple):
    """At concert pitch. `mode` is empty where the file does not say."""

    tick: int
    sharps: int
    mode: str = ""
    tonic: Pitch | None = None
    """Only where the file names another than `sharps` and `mode` give, as in G minor with one flat."""

    @property
    def key(self) -> Key:
        if self.tonic:
            return Key(self.tonic, self.mode or "major")
        return Key.from_signature(self.sharps, self.mode or "major")


@dataclass(slots=True)
class Piece:
    resolution: int = 480
    measures: list[Measure] = field(default_factory=list)
    order: list[int] = field(default_factory=list)
    """Indexes into `measures` as they are played; empty means once each."""
    parts: list[Part] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    tempos: list[Tempo] = field(default_factory=list)
    signatures: list[KeySignature] = field(default_factory=list)
    title: str = ""
    composer: str = ""
    analyst: str = ""
    addressing: Literal["written", "played", "printed"] = "written"
    """What names a measure: its written count `mc`, only its place in a performance (MIDI without
    a measure map), or only its printed number (RomanText)."""
    source: str = ""
    """The name of the file that this was read from."""
    warnings: list[Notice] = field(default_factory=list)
    trees: list[Tree] = field(default_factory=list)
    chord_table: list[ChordDef] = field(default_factory=list)
    unplayed: list[str] = field(default_factory=list)
    """Kinds of signs in the score that would change its notes and are not played: "glissandi"."""
    unkept: list[str] = field(default_factory=list)
    """Kinds of notation that the model does not hold, so a new score lacks them: "fingerings"."""
    marks: list[Mark] = field(default_factory=list)
    """Those for all parts, in order of their start."""
    tempos_as_played: bool = False
    """The tempos are those of a MIDI file, so no gradual-tempo mark changes them any further."""

    @property
    def end(self) -> int:
        return self.measures[-1].end if self.measures else 0

    @property
    def has_pulse(self) -> bool:
        """Whether it is a performance that knows its score's measures."""
        return any(measure.pulse for measure in self.measures)

    def check(self) -> None:
        """Raise InputError unless the times of a piece that was built or edited outside make sense."""
        limits.require_at_most(max(len(self.measures), len(self.order)), limits.MEASURES, "measures")
        limits.require_at_most(self.end // self.resolution, limits.QUARTERS, "quarter notes")
        limits.require_at_most(sum(len(part.notes) for part in self.parts), limits.NOTES, "notes")
        limits.require_at_most(len(self.parts), limits.PARTS, "parts")
        if not self.measures:
            raise InputError("a piece needs at least one measure")
        tick = 0
        for measure in self.measures:
            if measure.start != tick or measure.length <= 0:
                raise InputError(
                    "each measure must start where the last one ends", f"measure {measure.number}"
                )
            if measure.pulse and (fault := fault_of_pulse(measure)):
                raise InputError(fault, f"measure {measure.number}")
            tick = measure.end
        tick = 0
        for section in self.sections:
            if not tick <= section.start < section.end <= self.end:
                cause = "sections must be in order, inside the measures, and not overlap"
                raise InputError(cause, self.place(section.start))
            tick = section.end
        last = max((note.start + note.duration for part in self.parts for note in part.notes), default=0)
        limits.require_at_most(last // self.resolution, limits.QUARTERS, "quarter notes")
        self._check_signs()

    def _check_signs(self) -> None:
        from .sign_data import fault_of_mark, fault_of_signs

        marks = [(mark, True) for mark in self.marks] + [(m, False) for p in self.parts for m in p.marks]
        limits.require_at_most(len(marks), limits.NOTES, "marks")
        for mark, is_shared in marks:
            if fault := fault_of_mark(mark, is_shared):
                raise InputError(fault, self.place(mark.start))
        for note in (note for part in self.parts for note in part.notes):
            if fault := fault_of_signs(note):
                raise InputError(fault, self.place(note.start))

    def measure_index(self, tick: int) -> int:
        return max(bisect_right(self.measures, tick, key=_START) - 1, 0)

    def measure_at(self, tick: int) -> Measure:
        return self.measures[self.measure_index(tick)]

    def locate(self, tick: int) -> tuple[int, Fraction]:
        """A measure's index, and quarters from its start."""
        index = self.measure_index(tick)
        measure = self.measures[index]
        return index, measure.written_offset(tick) if measure.pulse else self.quarters(tick - measure.start)

    def section_at(self, tick: int) -> Section | None:
        index = bisect_right(self.sections, tick, key=_START) - 1
        return self.sections[index] if index >= 0 and tick < self.sections[index].end else None

    def signature_at(self, tick: int) -> KeySignature | None:
        index = bisect_right(self.signatures, tick, key=attrgetter("tick")) - 1
        return self.signatures[index] if index >= 0 else None

    def quarters(self, ticks: int) -> Fraction:
        return Fraction(ticks, self.resolution)

    def lead_in(self, index: int) -> int:
        """The ticks missing before a pickup, or before the second half of a measure that a repeat splits."""
        measure = self.measures[index]
        missing = int(measure.meter.quarters * self.resolution) - measure.length
        if missing <= 0 or len(self.measures) == 1 or measure.pulse:
            return 0
        if measure.split and index:
            before = self.measures[index - 1]
            return missing if before.split else min(before.length, missing)
        if index + 1 < len(self.measures) and self.measures[index + 1].split:
            return 0
        if index == 0 or measure.mc == 1 or measure.movement_start:
            return missing
        before = self.measures[index - 1]
        is_pickup = before.mc == 1 or before.movement_start
        return missing if before.length == missing and not is_pickup else 0

    def beat(self, tick: int) -> Fraction:
        """The beat from 1, as a musician counts: a quarter's pickup in 4/4 is on beat 4."""
        index = self.measure_index(tick)
        measure = self.measures[index]
        if measure.pulse:
            return 1 + (measure.written_offset(tick) + measure.pulse_lead) / measure.meter.beat_quarters
        return 1 + self.quarters(tick - measure.start + self.lead_in(index)) / measure.meter.beat_quarters

    def place(self, tick: int) -> str:
        """A tick in words, for messages."""
        if not self.measures:
            return ""
        return f"measure {self.measure_at(tick).number}, beat {round(float(self.beat(tick)), 2):g}"
