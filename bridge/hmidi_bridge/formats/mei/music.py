"""The notes, tempo and dynamics of an MEI score as a piece."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from ...errors import Log
from ...model import Note, Piece, Tempo
from ...model.tree import Position
from ...playback.changes import settled, tempo_at
from ...playback.dynamics import SILENT, Dynamics, remove_muted
from ...playback.similes import Simile
from ...playback.sounding import playable
from ...storage.xmlfile import XML_ID, Element
from .definitions import OCTAVES
from .events import Event, carry_accidentals, states_every_accidental
from .markup import duration, integer, number
from .order import read_order
from .structure import Structure
from .ties import Ties
from .timing import Timing, end_stamp


class OctaveLine(NamedTuple):
    start: int
    end: int
    octaves: int
    layers: list[str]
    doubles: bool
    """Coll'ottava: the written notes are played too."""


class Music:
    """`piece` has no sections or signs yet. Its measures are the `bars`, cut at any repeat sign inside."""

    def __init__(self, root: Element, movement: int | None, log: Log) -> None:
        self.log = log
        self.structure = structure = Structure(root, movement, log)
        self.timing = timing = Timing(structure)
        self.markup, self.bars, self.staves = structure.markup, structure.bars, structure.definitions.staves
        self.events, self.by_id = timing.events, timing.by_id
        self.notes: list[tuple[Note, Event]] = []
        self.piece = piece = Piece(timing.outline.resolution, [replace(bar.measure) for bar in self.bars])
        piece.parts = [replace(part, notes=[]) for part in structure.definitions.parts]
        piece.signatures = settled(
            b.signature._replace(tick=b.measure.start) for b in self.bars if b.signature
        )
        self._dynamics: defaultdict[int, Dynamics] = defaultdict(Dynamics)
        self.octave_lines: defaultdict[str, list[OctaveLine]] = defaultdict(list)
        self.pauses: defaultdict[int | None, set[object]] = defaultdict(set)
        """By tick, the staves that have a fermata, or a staff and layer."""
        for index, bar in enumerate(self.bars):
            for element in bar.controls:
                self._control(element, index)
        # A mark in the measure comes after the scoreDef's default, and wins.
        piece.tempos = settled(reversed(piece.tempos))
        Ties(timing, log).mark()
        carry_accidentals(structure.layers.measures)
        self._add_notes()
        read_order(piece, timing, log)

    def position(self, index: int, offset: Fraction) -> Position:
        """Quarters into a bar as a place in the piece's measures."""
        bar = self.bars[index].measure
        measure = self.piece.measure_at(min(self.timing.tick_at(index, offset), bar.end - 1))
        return Position(measure.mc, offset - self.piece.quarters(measure.start - bar.start))

    def similes(self) -> list[Simile]:
        found = []
        for name, place, source, length in self.structure.layers.repetitions:
            start, staff = self.timing.tick_at(*place), self.structure.definitions.staff(name)
            end = min(start + self.timing.ticks(length), self.bars[place[0]].measure.end)
            found.append(Simile(start, end, self.timing.tick_at(*source), staff.part, staff.number))
        return found

    def _control(self, element: Element, index: int) -> None:
        measure, tag = self.bars[index].measure, element.tag
        if tag not in ("tempo", "scoreDef", "dynam", "octave", "fermata"):
            return
        placed = self.timing.start_of(element, index)
        tick = measure.start if placed is None else placed
        if tag == "fermata":
            event = self.timing.first_event(element)
            staves = self.timing.staff_names(element) or self.staves
            self.pauses[placed].update([(event.staff, event.layer)] if event else staves)
        elif tag == "dynam":
            self._dynamic(element, tick)
        elif tag == "octave":
            for name in self.timing.staff_names(element) or list(self.staves)[:1]:
                self.octave_lines[name].append(self._octave_line(element, index, tick))
        else:
            self.piece.tempos += _tempo(element, tick, measure.meter.unit)

    def _dynamic(self, element: Element, tick: int) -> None:
        mark, value = self.markup.text(element), number(element.get("val"))
        for part in {self.staves[name].part for name in self.timing.staff_names(element) or self.staves}:
            if value == 0 and not mark:
                self._dynamics[part].mute(tick)
            else:
                self._dynamics[part].mark(tick, mark, int(value) if value else None)

    def _octave_line(self, element: Element, index: int, start: int) -> OctaveLine:
        octaves = OCTAVES.get(str(integer(element, "dis", 0, 99, 8)), 1)
        end = self.timing.end_of(element, index, start)
        if end is None:
            end = self.piece.end if end_stamp(element) else self.bars[index].measure.end
        elif (later := end_stamp(element)) and not element.get("endid"):
            # A stamp names the last note that the line covers, or else the barline.
            end = min(end + 1, self.bars[index + later[0]].measure.end)
        octaves *= -1 if element.get("dis.place") == "below" else 1
        return OctaveLine(start, end, octaves, element.get("layer", "").split(), "coll" in element.attrib)

    def _shifts(self, event: Event, start: int) -> Iterator[int]:
        """The octaves from the event's own at which it sounds."""
        lines = [
            line
            for line in self.octave_lines.get(event.shown_on, ())
            if line.start <= start < line.end and (not line.layers or event.layer in line.layers)
        ]
        shift = 0 if event.shifted else sum(line.octaves for line in lines if not line.doubles)
        yield shift
        for octaves in {line.octaves for line in lines if line.doubles}:
            # Where the note states that it sounds in the other octave, the written one is the double.
            yield shift + (-octaves if event.octave - event.written_octave == octaves else octaves)

    def _add_notes(self) -> None:
        pitched = [event for event in self.events if event.step is not None and not event.silent]
        trusted = states_every_accidental(pitched)
        voices: dict[tuple[str, str], int] = {}
        for event in pitched:
            midi, pitch = event.concert(trusted) if event.drum is None else (event.drum, None)
            start, staff = self.timing.tick_of(event), self.staves[event.staff]
            element = event.element
            shown = self.staves.get(event.shown_on, staff)
            note = Note(start, self.timing.ticks(event.length), midi, pitch, 0, staff.number)
            note.staff = shown.number if shown.part == staff.part else staff.number
            if not (note.duration or event.grace):
                continue
            note.voice = voices.setdefault((event.staff, event.layer), len(voices) + 1)
            note.grace, note.tied, note.tie_end = event.grace, event.tied, event.tie_end
            note.closes_measure = bool(event.grace) and start >= self.bars[event.measure].measure.end
            note.id = "" if event.is_copy else element.get(XML_ID, "")
            note.role = element.get("mfunc", "")[:40]
            holders = (element, element if event.chord is None else event.chord)
            note.fermata = any("fermata" in holder.attrib for holder in holders)
            note.fermata |= not {event.staff, (event.staff, event.layer)}.isdisjoint(
                self.pauses.get(start, ())
            )
            note.velocity = integer(element, "vel", 0, 127) or SILENT * ("vel" in element.attrib)
            self.notes.append((note, event))
            for turn, octaves in enumerate(self._shifts(event, start) if self.octave_lines else (0,)):
                note = replace(note, id="") if turn else note
                note.midi = playable(midi + 12 * octaves, self.log, "")
                self.piece.parts[staff.part].notes.append(note)
        for index, part in enumerate(self.piece.parts):
            part.notes.sort(key=attrgetter("start"))
            self._dynamics[index].apply(part.notes)
        remove_muted(self.piece)


def _tempo(element: Element, tick: int, unit: int) -> list[Tempo]:
    if microseconds := number(element.get("midi.mspb")):
        return tempo_at(tick, 60e6 / microseconds)
    if speed := number(element.get("midi.bpm")):
        return tempo_at(tick, float(speed))
    beat = duration(element, "mm.unit", "mm.dots") or Fraction(4, unit)
    return tempo_at(tick, float((number(element.get("mm")) or 0) * beat))
