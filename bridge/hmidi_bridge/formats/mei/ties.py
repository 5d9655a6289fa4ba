"""`<tie>` elements, which point at their notes or give their beats."""

from collections import defaultdict
from collections.abc import Iterator

from ...errors import Log
from ...storage.xmlfile import XML_ID, Element
from .events import Event
from .markup import at, reference
from .timing import STAMP_LEEWAY, Timing, end_stamp, start_stamp


class Ties:
    def __init__(self, timing: Timing, log: Log) -> None:
        self.timing, self.log = timing, log
        self._named: defaultdict[str | None, list[Event]] = defaultdict(list)

    def mark(self) -> None:
        bars = self.timing.bars
        ties = [(index, tie) for index, bar in enumerate(bars) for tie in bar.controls if tie.tag == "tie"]
        for event in self.timing.events if ties else ():
            if event.step is not None and event.chord is not None:
                for name in {event.element.get(XML_ID), event.chord.get(XML_ID)} - {None}:
                    self._named[name].append(event)
        for index, tie in ties:
            self._mark(tie, index)

    def _mark(self, tie: Element, index: int) -> None:
        starts, ends = (self._named.get(reference(tie.get(name)), []) for name in ("startid", "endid"))
        named = [*starts, *ends]
        staves = self.timing.staff_names(tie) or [event.staff for event in named[:1]]
        if not starts and (beat := start_stamp(tie)):
            starts = list(self._on_beat(tie, index, self.timing.stamp_tick(index, beat), staves))
        if not ends and (later := end_stamp(tie)) and index + later[0] < len(self.timing.bars):
            tick = self.timing.stamp_tick(index + later[0], later[1])
            ends = list(self._on_beat(tie, index + later[0], tick, staves))
        goals = {(end.step, end.written_octave): end for end in ends}
        origins = {(start.step, start.written_octave): start for start in starts}
        # Half a tie has one end, and the notes of an enharmonic one are on different lines.
        is_plain = not (starts and ends) or len(origins) == len(goals) == 1
        for start in starts:
            start.tied |= is_plain or (start.step, start.written_octave) in goals
        for end in ends:
            origin = origins.get((end.step, end.written_octave))
            end.tie_end |= is_plain or origin is not None
            end.follows = end.follows or origin
        if not named and not (starts or ends):
            self.log.warn_once("tie-unplaced", "a tie points at no note, and is not played", at(tie))

    def _on_beat(self, tie: Element, index: int, tick: int, staves: list[str]) -> Iterator[Event]:
        layers = tie.get("layer", "").split()
        for event in self.timing.structure.layers.measures[index]:
            is_near = abs(self.timing.tick_of(event) - tick) * STAMP_LEEWAY <= self.timing.outline.resolution
            is_ours = (not staves or event.staff in staves) and (not layers or event.layer in layers)
            if is_near and is_ours and event.step is not None and not event.grace:
                yield event
