"""The time of each chord on one staff, and of all that stands among them. This is the hot loop.

From format 3.01 a measure has a <voice> for each voice, and <location> moves the time. Before that the
voices follow one another, <tick> sets the time, and each chord names its <track> and <Tuplet>.
"""

from fractions import Fraction
from typing import NamedTuple

from ...errors import InputError
from ...model import Measure, Note
from ...notation.durations import dot_factor
from ...storage import limits
from ...storage.xmlfile import Element
from .chords import GRACES, VOICES, ChordReader
from .parts import Staff
from .values import Clock, integer, is_on, quarters, wrong

VALUES = {
    name: Fraction(16, 2**index)
    for index, name in enumerate(
        (
            "long",
            "breve",
            "whole",
            "half",
            "quarter",
            "eighth",
            "16th",
            "32nd",
            "64th",
            "128th",
            "256th",
            "512th",
            "1024th",
        )
    )
}
_MARKS = {
    *("Harmony", "FretDiagram", "FiguredBass", "StaffText", "SystemText", "Text"),
    *("KeySig", "Tempo", "Dynamic", "InstrumentChange", "MeasureRepeat", "RepeatMeasure"),
    *("Clef", "BarLine", "RehearsalMark", "Expression", "PlayTechAnnotation"),
}
_EXACT_LINES = ("Ottava", "Volta")
_LINES = (*_EXACT_LINES, "HairPin", "Pedal", "Trill", "TextLine", "GradualTempoChange")
_ONE = Fraction(1)


class Mark(NamedTuple):
    tick: int
    element: Element


class Line(NamedTuple):
    """An ottava, ending, hairpin or the like. `end` is exclusive."""

    start: int
    end: int
    element: Element


class StaffReader:
    def __init__(self, staff: Staff, measures: list[Measure], clock: Clock, division: int) -> None:
        self.staff, self.measures, self.clock, self.division = staff, measures, clock, division
        self.chords = ChordReader(staff.number)
        self.marks: list[Mark] = []
        self.lines: list[Line] = []
        self.syllables: list[tuple[Mark, Note | None]] = []
        self.breaths: list[tuple[Element, list[Note]]] = []
        self.has_resting_fermatas = False
        self.overfull: list[Measure] = []

        self._stretch = _ONE
        """A meter of this staff alone fills the measure with more or fewer notes."""
        self._lengths: dict[tuple[object, ...], int] = {}
        self._open_lines: dict[str | None, Mark] = {}
        self._line_ends: dict[str | None, int] = {}
        self._numbered_tuplets: dict[str | None, Fraction] = {}

    def read(self) -> None:
        for index, (element, measure) in enumerate(zip(self.staff.measures, self.measures, strict=False)):
            try:
                for voice, content in enumerate(element.findall("voice") or [element]):
                    self._read_voice(content, voice, index)
            except InputError as error:
                error.place = ", ".join(filter(None, (f"measure {measure.number}", error.place)))
                raise
            limits.require_at_most(len(self.chords.notes), limits.NOTES, "notes")
        for name, (start, element) in self._open_lines.items():
            self.lines.append(Line(start, self._line_ends.get(name, start), element))

    def _read_voice(self, content: Element, voice: int, index: int) -> None:
        measure = self.measures[index]
        tick = measure.start
        tuplets: list[Fraction] = []
        graces: list[Element] = []
        fermata_at = -1
        notes = self.chords.notes
        first = len(notes)
        for child in content:
            tag = child.tag
            if tag == "Chord" or tag == "Rest":
                fields: dict[object, Element] = {field.tag: field for field in child}
                if not GRACES.isdisjoint(fields):
                    graces.append(child)
                    continue
                length = self._length(child, fields, tuplets[-1] if tuplets else _ONE, measure)
                first = len(notes)
                if tag == "Chord":
                    own = integer(fields["track"], 0, 10**6) % VOICES if "track" in fields else voice
                    if tick + length > measure.end and measure not in self.overfull[-1:]:
                        self.overfull.append(measure)
                    if graces:
                        self.chords.read_graces(graces, tick, length, own, measure)
                        first = len(notes)
                    self.chords.read(child, fields, tick, length, own, 0, fermata_at == tick)
                elif fermata_at == tick:
                    self.has_resting_fermatas = True
                if "Lyrics" in fields:
                    sung = notes[first] if first < len(notes) else None
                    self.syllables += ((Mark(tick, lyric), sung) for lyric in child.iterchildren("Lyrics"))
                tick += length
            elif tag == "Spanner":
                if child.get("type") in _LINES:
                    self._line(child, tick, index)
            elif tag == "location":
                tick = max(tick + self._ticks(child.find("fractions")), 0)
            elif tag == "Tuplet":
                ratio = self._tuplet(child)
                if "id" in child.attrib:
                    self._numbered_tuplets[child.get("id")] = ratio
                else:
                    tuplets.append(ratio * tuplets[-1] if tuplets else ratio)
                    limits.require_at_most(len(tuplets), limits.NESTING, "tuplets inside one another")
            elif tag == "endTuplet":
                del tuplets[-1:]
            elif tag in _MARKS:
                self.marks.append(Mark(tick, child))
                if tag in ("MeasureRepeat", "RepeatMeasure"):
                    tick = measure.end
            elif tag == "Breath":
                self.breaths.append((child, notes[first : first + limits.CHORD_NOTES]))
            elif tag == "Fermata":
                fermata_at = tick
            elif tag == "TimeSig":
                if tick == measure.start and not is_on(child, "isCourtesy"):
                    self._stretch = stretch_of(child)
                    self._lengths.clear()
            else:
                tick = self._older_element(child, tick, measure)

    def _older_element(self, element: Element, tick: int, measure: Measure) -> int:
        """Returns the time after it."""
        if element.tag == "tick":
            return self._nearest_tick(integer(element, 0, 2**31), measure)
        if element.tag == "move":
            return max(measure.start + self._ticks(element), 0)
        if element.tag in _LINES:
            self._open_lines[element.get("id")] = Mark(tick, element)
        elif element.tag == "endSpanner":
            self._line_ends[element.get("id")] = tick
        return tick

    def _nearest_tick(self, stored: int, measure: Measure) -> int:
        """MuseScore 2 rounded the times in a septuplet to its own ticks."""
        offset = Fraction(stored, self.division) - Fraction(measure.start, self.clock.resolution)
        simple = offset.limit_denominator(64)
        return measure.start + self.clock.ticks(
            simple if abs(simple - offset) * self.division < 1 else offset
        )

    def _ticks(self, element: Element | None) -> int:
        if element is None:
            return 0
        if (element.text,) not in self._lengths:
            self._lengths[element.text,] = self.clock.ticks(quarters(element))
        return self._lengths[element.text,]

    def _tuplet(self, element: Element) -> Fraction:
        normal, actual = (integer(element.find(tag), 1, 9999, 1) for tag in ("normalNotes", "actualNotes"))
        ratio = Fraction(normal, actual) * self._numbered_tuplets.get(
            element.findtext("Tuplet", "").strip(), 1
        )
        limits.require_at_most(
            max(ratio.numerator, ratio.denominator), limits.RESOLUTION, "notes in a tuplet"
        )
        return ratio

    def _length(
        self, element: Element, fields: dict[object, Element], ratio: Fraction, measure: Measure
    ) -> int:
        value, dots, stated = fields.get("durationType"), fields.get("dots"), fields.get("duration")
        if "Tuplet" in fields:
            ratio = self._numbered_tuplets.get((fields["Tuplet"].text or "").strip(), ratio)
        name = None if value is None else value.text
        if stated is None and (name or "measure").strip() == "measure":
            if element.tag == "Chord":
                raise InputError("a chord has no note value", f"line {element.sourceline}")
            return measure.length
        key = (
            name,
            None if dots is None else dots.text,
            None if stated is None else stated.text or tuple(stated.values()),
            None if ratio is _ONE else ratio,
        )
        length = self._lengths.get(key)
        if length is None:
            length = self._lengths[key] = self.clock.ticks(
                _written(value, dots, stated) * ratio / self._stretch
            )
        return length

    def _line(self, spanner: Element, tick: int, index: int) -> None:
        element = spanner.find(spanner.get("type", ""))
        if element is not None and (end := self.end_of(spanner, tick, index)) is not None:
            self.lines.append(Line(tick, end, element))

    def end_of(self, spanner: Element, tick: int, index: int) -> int | None:
        """Of a line that starts at this tick, in the measure with this index."""
        location = spanner.find("next/location")
        if location is None:
            return None
        last = index + integer(location.find("measures"), -limits.MEASURES, limits.MEASURES)
        barline = self.measures[max(last, 0)].start if last < len(self.measures) else self.measures[-1].end
        further = location.find("fractions")
        if further is None or spanner.get("type") in _EXACT_LINES or (further.text,) in self._lengths:
            shift = self._ticks(further)
        else:
            # Where a hairpin stops is no reason for finer ticks.
            shift = round(quarters(further) * self.clock.resolution)
        return barline + tick - self.measures[index].start + shift


def stretch_of(signature: Element) -> Fraction:
    return Fraction(*(integer(signature.find(tag), 1, 10**6, 1) for tag in ("stretchN", "stretchD")))


def _written(value: Element | None, dots: Element | None, stated: Element | None) -> Fraction:
    """A stated length wins: each chord of a tremolo between two shows the value of both."""
    if stated is not None:
        if (length := quarters(stated)) <= 0:
            raise wrong(stated, "above zero")
        return length
    assert value is not None
    name = (value.text or "").strip()
    if name not in VALUES:
        raise wrong(value, "a note value such as quarter")
    return VALUES[name] * dot_factor(integer(dots, 0, 8))
