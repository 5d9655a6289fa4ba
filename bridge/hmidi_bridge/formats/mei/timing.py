"""Where the measures, events and control events of an MEI document stand in time."""

from dataclasses import replace
from fractions import Fraction

from ...model import Piece
from ...model.outline import empty_piece
from ...notation.durations import measure_length
from ...storage import limits
from ...storage.xmlfile import XML_ID, Element
from .events import Event
from .markup import beat_offset, duration, later_stamp, number, reference
from .structure import Structure

_ANCHORS = ("startid", "tstamp", "tstamp.ges", "tstamp.real", "when", "plist")
STAMP_LEEWAY = 16
"""A stamp may miss its note by this part of a quarter."""


def start_stamp(element: Element) -> Fraction | None:
    return number(element.get("tstamp") or element.get("tstamp.ges"))


def end_stamp(element: Element) -> tuple[int, Fraction] | None:
    return later_stamp(element.get("tstamp2") or element.get("tstamp2.ges"))


class Timing:
    """An index is that of a bar: a measure as the file has it."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.bars = structure, structure.bars
        self.staves = structure.definitions.staves
        self.events = [event for measure in structure.layers.measures for event in measure]
        self.by_id = {
            name: e for e in reversed(self.events) if not e.is_copy and (name := e.element.get(XML_ID))
        }
        self.outline: Piece = empty_piece(self._times())
        """Only the bars."""
        for bar in self.bars:
            measure, resolution = bar.measure, self.outline.resolution
            measure.start = self.outline.end
            measure.length = measure_length(self.ticks(bar.filled), measure.meter, resolution)
            self.outline.measures.append(replace(measure))
        limits.require_at_most(self.outline.end // self.outline.resolution, limits.QUARTERS, "quarter notes")

    def _times(self) -> set[Fraction]:
        times = {time for event in self.events for time in (event.offset, event.length)}
        for bar in self.bars:
            times |= {bar.filled, bar.measure.meter.quarters}
            for harm in (element for element in bar.controls if element.tag == "harm"):
                later = end_stamp(harm)
                beats = (start_stamp(harm), later[1] if later else None)
                offsets = (beat_offset(beat, bar.measure.meter.unit) for beat in beats if beat)
                # A stamp such as 2.37 only nudges a label, and need not make every tick finer.
                times |= {offset for offset in offsets if offset.denominator <= 64}
        return times

    def ticks(self, quarters: Fraction) -> int:
        return round(quarters * self.outline.resolution)

    def tick_at(self, index: int, offset: Fraction) -> int:
        return self.bars[index].measure.start + self.ticks(offset)

    def tick_of(self, event: Event) -> int:
        return self.tick_at(event.measure, event.offset)

    def stamp_tick(self, index: int, beat: Fraction) -> int:
        measure = self.bars[index].measure
        offset = self.ticks(beat_offset(beat, measure.meter.unit))
        is_whole = all(slot.is_last for slot in self.bars[index].slots.values())
        lead_in = self.outline.lead_in(index) if is_whole else 0
        # A pickup's stamps count from its first note, or else from the downbeat that is not there.
        return measure.start + (offset - lead_in if offset > measure.length and offset >= lead_in else offset)

    def first_event(self, element: Element) -> Event | None:
        pointers = (element.get("startid") or element.get("plist") or "").split()
        return self.by_id.get(reference(pointers[0])) if pointers else None

    def start_of(self, element: Element, index: int) -> int | None:
        """None where a control event points at nothing."""
        event, beat = self.first_event(element), start_stamp(element)
        if event and (beat is None or element.get("startid")):
            is_copied = any(slot.element.get("copyof") for slot in self.bars[index].slots.values())
            return self.tick_at(index if is_copied else event.measure, event.offset)
        if beat is not None:
            return self.stamp_tick(index, beat)
        if any(map(element.get, _ANCHORS)):
            return None
        return self.tick_at(index, self.structure.layers.homes.get(element, ("", Fraction()))[1])

    def end_of(self, element: Element, index: int, start: int) -> int | None:
        if event := self.by_id.get(reference(element.get("endid"))):
            return self.tick_of(event) + self.ticks(event.length)
        if later := end_stamp(element):
            return self.stamp_tick(index + later[0], later[1]) if index + later[0] < len(self.bars) else None
        length = duration(element)
        return start + self.ticks(length) if length else None

    def staff_names(self, element: Element) -> list[str]:
        """The staves that a control event is for, where the file tells."""
        definitions, homes = self.structure.definitions, self.structure.layers.homes
        scope = definitions.scope_of(element)
        names = [scope + name for name in element.get("staff", "").split()]
        if not names and (event := self.first_event(element)):
            names = [event.staff]
        elif not names and element in homes:
            names = [homes[element][0]]
        elif not names and next(element.iterancestors("part"), None) is not None:
            names = [name for name, staff in self.staves.items() if staff.scope == scope]
        return [name for name in names if name in self.staves]
