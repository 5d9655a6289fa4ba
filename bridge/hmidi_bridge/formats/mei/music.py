"""The notes, tempo and dynamics of an MEI score as a piece, and where its elements stand in time."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter

from ...errors import Log
from ...model import KeySignature, Note, Tempo
from ...model.outline import empty_piece
from ...notation.durations import measure_length
from ...playback.changes import settled, tempo_at
from ...playback.dynamics import Dynamics
from ...playback.jumps import read_jump_words
from ...playback.sounding import playable
from ...storage import limits
from ...storage.xmlfile import XML_ID, Element
from .layers import Event
from .markup import beat_offset, duration, integer, later_stamp, number, reference
from .structure import Structure

_UNPLAYED = {
    **dict.fromkeys(("trill", "mordent", "turn", "ornam", "bTrem", "fTrem"), "ornaments and tremolos"),
    "gliss": "glissandi",
}
_UNKEPT = {
    "syl": "lyrics",
    "slur": "slurs",
    "fermata": "fermatas",
    "artic": "articulations",
    "dynam": "dynamics",
    "dir": "directions",
}
_REPEAT_MARKS = {"coda": "coda", "daCapo": "d.c.", "dalSegno": "d.s.", "fine": "fine"}
_OCTAVES = {8: 1, 15: 2, 22: 3}


class Music:
    """`piece` has no sections yet."""

    def __init__(self, root: Element, movement: int | None, log: Log) -> None:
        self.log = log
        self.structure = structure = Structure(root, movement, log)
        self.markup, self.bars, self.staves = structure.markup, structure.bars, structure.definitions.staves
        self.events = [event for measure in structure.layers.measures for event in measure]
        self.by_id = {
            name: e for e in reversed(self.events) if not e.is_copy and (name := e.element.get(XML_ID))
        }
        self.notes: list[tuple[Note, Event]] = []
        self.piece = piece = empty_piece(self._times())
        piece.parts = [replace(part, notes=[]) for part in structure.definitions.parts]
        for bar in self.bars:
            bar.measure.start = piece.end
            bar.measure.length = measure_length(self._ticks(bar.filled), bar.measure.meter, piece.resolution)
            piece.measures.append(bar.measure)
        limits.require_at_most(piece.end // piece.resolution, limits.QUARTERS, "quarter notes")
        piece.signatures = settled(
            KeySignature(b.measure.start, *b.signature) for b in self.bars if b.signature
        )
        self._dynamics: defaultdict[int, Dynamics] = defaultdict(Dynamics)
        self._octave_lines: defaultdict[str, list[tuple[int, int, int]]] = defaultdict(list)
        for index, bar in enumerate(self.bars):
            for element in bar.controls:
                self._control(element, index)
        # A mark in the measure comes after the scoreDef's default, and wins.
        piece.tempos = settled(reversed(piece.tempos))
        self._add_notes()
        piece.order = structure.order()
        found = (element for movement in structure.movements for element in movement.score.iter(*_UNPLAYED))
        piece.unplayed = sorted({_UNPLAYED[str(element.tag)] for element in found})
        piece.unkept = [name for tag, name in _UNKEPT.items() if next(root.iter(tag), None) is not None]

    def _times(self) -> set[Fraction]:
        times = {time for event in self.events for time in (event.offset, event.length)}
        for bar in self.bars:
            times |= {bar.filled, bar.measure.meter.quarters}
            for harm in (element for element in bar.controls if element.tag == "harm"):
                later = later_stamp(harm.get("tstamp2"))
                beats = (number(harm.get("tstamp")), later[1] if later else None)
                offsets = (beat_offset(beat, bar.measure.meter.unit) for beat in beats if beat)
                # A stamp such as 2.37 only nudges a label, and need not make every tick finer.
                times |= {offset for offset in offsets if offset.denominator <= 64}
        return times

    def _ticks(self, quarters: Fraction) -> int:
        return round(quarters * self.piece.resolution)

    def tick_of(self, event: Event) -> int:
        return self.bars[event.measure].measure.start + self._ticks(event.offset)

    def stamp_tick(self, index: int, beat: Fraction) -> int:
        index = min(index, len(self.bars) - 1)
        measure = self.bars[index].measure
        offset = self._ticks(beat_offset(beat, measure.meter.unit))
        lead_in = self.piece.lead_in(index)
        # A pickup's stamps count from its first note, or else from the downbeat that is not there.
        return measure.start + (offset - lead_in if offset > measure.length and offset >= lead_in else offset)

    def start_of(self, element: Element, index: int) -> int | None:
        """None where a control event points at nothing."""
        event = self.by_id.get(reference(element.get("startid")))
        if event and not self.bars[index].element.get("copyof"):
            return self.tick_of(event)
        if event:
            return self.bars[index].measure.start + self._ticks(event.offset)
        beat = number(element.get("tstamp"))
        if beat is None and (element.get("startid") or element.get("tstamp")):
            return None
        return self.stamp_tick(index, beat or Fraction())

    def end_of(self, element: Element, index: int, start: int) -> int | None:
        if event := self.by_id.get(reference(element.get("endid"))):
            return self.tick_of(event) + self._ticks(event.length)
        if later := later_stamp(element.get("tstamp2")):
            return self.stamp_tick(index + later[0], later[1]) if index + later[0] < len(self.bars) else None
        length = duration(element)
        return start + self._ticks(length) if length else None

    def staff_names(self, element: Element) -> list[str]:
        event = self.by_id.get(reference(element.get("startid")))
        return [
            name for name in element.get("staff", event.staff if event else "").split() if name in self.staves
        ]

    def _control(self, element: Element, index: int) -> None:
        measure, tag = self.bars[index].measure, element.tag
        if tag not in ("tempo", "scoreDef", "dynam", "dir", "repeatMark", "octave"):
            return
        tick = self.start_of(element, index)
        tick = measure.start if tick is None else tick
        if tag in ("tempo", "scoreDef"):
            self.piece.tempos += _tempo(element, tick, measure.meter.unit)
        elif tag == "dynam":
            value = number(element.get("val"))
            for part in {self.staves[name].part for name in self.staff_names(element) or self.staves}:
                self._dynamics[part].mark(tick, self.markup.text(element), int(value) if value else None)
        elif tag == "octave":
            octaves = _OCTAVES.get(integer(element, "dis", 0, 99, 8), 1) * (
                -1 if element.get("dis.place") == "below" else 1
            )
            # A stamp names the last note that the line covers.
            end = (self.end_of(element, index, tick) or measure.end) + (element.get("endid") is None)
            for name in self.staff_names(element):
                self._octave_lines[name].append((tick, end, 12 * octaves))
        else:
            text = self.markup.text(element)
            if element.get("func") == "segno" or text in ("𝄋", "\ue047"):
                measure.segno = "segno"
            else:
                read_jump_words(measure, text.replace("𝄌", " coda").replace("\ue048", " coda"))
                if not measure.to_coda:
                    read_jump_words(measure, _REPEAT_MARKS.get(element.get("func", ""), ""))

    def _add_notes(self) -> None:
        pitched = [event for event in self.events if event.step is not None and not event.silent]
        trusted = _states_every_accidental(pitched)
        voices: dict[tuple[str, str], int] = {}
        pauses = {
            self.start_of(e, index)
            for index, bar in enumerate(self.bars)
            for e in bar.controls
            if e.tag == "fermata"
        }
        for event in pitched:
            midi, pitch = event.concert(trusted)
            start, staff = self.tick_of(event), self.staves[event.staff]
            if not event.shifted:
                midi += sum(
                    shift for a, b, shift in self._octave_lines.get(event.staff, ()) if a <= start < b
                )
            note = Note(
                start, self._ticks(event.length), playable(midi, self.log, ""), pitch, 0, staff.number
            )
            note.voice = voices.setdefault((event.staff, event.layer), len(voices) + 1)
            note.grace, note.tied, note.role = event.grace, event.tied, event.element.get("mfunc", "")[:40]
            note.id = "" if event.is_copy else event.element.get(XML_ID, "")
            note.fermata = start in pauses or "fermata" in event.element.attrib
            note.velocity = integer(event.element, "vel", 0, 127)
            if note.duration or note.grace:
                self.piece.parts[staff.part].notes.append(note)
                self.notes.append((note, event))
        for index, part in enumerate(self.piece.parts):
            part.notes.sort(key=attrgetter("start"))
            self._dynamics[index].apply(part.notes)


def _states_every_accidental(notes: list[Event]) -> bool:
    """A program that writes @accid.ges wherever one sounds means a natural where it writes none."""
    stated = sum(note.gestural is not None and note.written is None for note in notes)
    unstated = sum(note.gestural is None and note.written is None and note.implied != 0 for note in notes)
    return stated >= 20 and stated > 10 * unstated


def _tempo(element: Element, tick: int, unit: int) -> list[Tempo]:
    if microseconds := number(element.get("midi.mspb")):
        return tempo_at(tick, 60e6 / microseconds)
    if speed := number(element.get("midi.bpm")):
        return tempo_at(tick, float(speed))
    beat = duration(element, "mm.unit", "mm.dots") or Fraction(4, unit)
    return tempo_at(tick, float((number(element.get("mm")) or 0) * beat))
