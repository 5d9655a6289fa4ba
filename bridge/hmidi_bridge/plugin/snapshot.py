"""The music of the plugin's snapshot as a piece, for the versions of MuseScore that export nothing."""

import re
from collections import defaultdict
from html import unescape
from operator import attrgetter
from typing import NamedTuple

from ..errors import InputError
from ..model import KeySignature, Measure, Meter, Note, Part, Piece, Pitch, Tempo
from ..model.plain_data import Fields
from ..playback.changes import settled, tempo_at
from ..playback.dynamics import Dynamics
from ..playback.similes import Simile, repeat_notes
from ..playback.sounding import silence_tablature_doubles
from ..storage import limits

VOICES = 4
_TPC_OF_C = 14
LAST_TICK = 2**31
_DYNAMIC_GLYPHS = {"Piano": "p", "Mezzo": "m", "Forte": "f", "Rinforzando": "r", "Sforzando": "s", "Z": "z"}


class Annotation(NamedTuple):
    tick: int
    staff: int
    kind: str
    text: str
    visible: bool


class StoredNote(NamedTuple):
    """A note of the piece as MuseScore holds it."""

    note: Note
    staff: int
    midi: int
    """Without the shift of an ottava."""


def _plain(text: str) -> str:
    """MuseScore's texts hold markup."""
    text = re.sub(r"<sym>dynamic(\w+)</sym>", lambda match: _DYNAMIC_GLYPHS.get(match[1], ""), text)
    text = re.sub(r"<sym>\w*(Flat|Sharp)</sym>", lambda match: "b" if match[1] == "Flat" else "#", text)
    return unescape(re.sub(r"<sym>\w*</sym>|<[^<>]*>", "", text)).strip()


def _nearest(fifths: int) -> int:
    return (fifths + 6) % 12 - 6


class Snapshot:
    """Staves are counted from 0 at the top. `piece` has no playing order and no sections."""

    def __init__(self, data: Fields) -> None:
        self.data = data
        self.has_numerals, self.can_remove = (data.flag(name) for name in ("has_numerals", "can_remove"))
        self.piece = piece = Piece(data.number("division", 1, 30_000), source=data.text("name"))
        piece.title, piece.composer = data.text("title"), data.text("composer")
        self.staves: list[tuple[int, int]] = []
        """The part's index and the staff within it."""
        self.tablature: set[tuple[int, int]] = set()
        for index, part in enumerate(data.children("parts", "a part")):
            count = part.number("staves", 1, 99)
            program = part.number("program", -1, 255) % 128
            piece.parts.append(
                Part(_plain(part.text("name")), [], program, part.flag("drums"), count, notated=True)
            )
            self.staves += ((index, staff) for staff in range(1, count + 1))
            self.tablature |= {(index, count)} if part.flag("tablature") and count > 1 else set()
        self.annotations = [self._annotation(item) for item in data.children("annotations", "an annotation")]
        self.hides_ties = False
        self.stored: list[StoredNote] = []
        self.similes: list[Simile] = []
        self._shifts: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._read_notes()
        self._guess_silent_staves()
        self._read_measures()
        self._read_note_signs()
        self._repeat_measures()
        self._read_marks()
        piece.check()

    def _annotation(self, item: Fields) -> Annotation:
        staff = item.number("staff", -1, len(self.staves) - 1)
        text = _plain(str(item.data.get("text", "")))[: limits.LABEL_LENGTH]
        return Annotation(
            item.number("tick", 0, LAST_TICK), max(staff, 0), item.text("kind"), text, item.flag("visible")
        )

    def transposition(self, staff: int, tick: int) -> int:
        """Fifths from the pitch that the staff shows to concert pitch."""
        changes = self._shifts[staff] or [(0, 0)]
        return next((fifths for start, fifths in reversed(changes) if start <= tick), changes[0][1])

    def _rows(self, name: str, size: int) -> list[list[int]]:
        rows = self.data.data.get(name, [])
        if not isinstance(rows, list) or not all(
            isinstance(row, list) and len(row) >= size and all(isinstance(v, int | None) for v in row)
            for row in rows
        ):
            raise self.data.wrong(name, f"a list of rows with {size} numbers")
        return rows

    def _read_notes(self) -> None:
        graces: defaultdict[tuple[int, int], list[tuple[int, Note]]] = defaultdict(list)
        for row in self._rows("notes", 8):
            tick, ticks, track, midi, concert, shown, tied, grace, ottava, tie_end = (*row, 0, 0)[:10]
            staff = -1 if None in (*row[:6], grace) else track // VOICES
            if not (0 <= staff < len(self.staves) and 0 <= midi <= 127 and tick >= 0 and ticks >= 0):
                raise InputError(f"the snapshot has an impossible note at tick {tick}")
            part, number = self.staves[staff]
            pitch = Pitch.from_fifths(concert - _TPC_OF_C)
            spelled = pitch if pitch.pitch_class == midi % 12 else None
            sounding = midi + ottava if ottava and 0 <= midi + ottava <= 127 else midi
            note = Note(tick, ticks, sounding, spelled, 0, number, track + 1, 0, bool(tied))
            note.tie_end = bool(tie_end)
            if grace < 0:
                note.start, note.duration, note.closes_measure = tick + ticks, 0, True
            if grace:
                graces[note.start, track].append((grace, note))
            self.piece.parts[part].notes.append(note)
            self.stored.append(StoredNote(note, staff, midi))
            self.hides_ties |= tied is None
            # A note may be respelled for its player, which is no change of transposition.
            shift, changes = _nearest(concert - shown), self._shifts[staff]
            if not changes or changes[-1][1] != shift:
                changes.append((tick, shift))
        # Those after a chord are stored backwards and have negative places, so rising places are in order.
        for run in graces.values():
            ranks = {place: rank for rank, place in enumerate(sorted({place for place, _ in run}), 1)}
            for place, note in run:
                note.grace = ranks[place]

    def _guess_silent_staves(self) -> None:
        """A staff of rests and chord symbols shows its transposition only in its key signature."""
        for staff, sharps in enumerate(self.data.numbers("staff_sharps", -7, 7)[: len(self.staves)]):
            part = self.staves[staff][0]
            if not self._shifts[staff] and not self.piece.parts[part].percussion:
                others = (self._shifts[i] for i, place in enumerate(self.staves) if place[0] == part)
                by_key = [(0, _nearest(self.data.number("concert_sharps", -7, 7) - sharps))]
                self._shifts[staff] = next(filter(None, others), by_key)

    def _read_measures(self) -> None:
        piece, number, after_break = self.piece, 0, False
        for row in self.data.children("measures", "a measure"):
            meter = row.numbers("meter", 1, 999)
            if len(meter) != 2:
                raise row.wrong("meter", "two numbers")
            number = 0 if after_break else number
            number += row.number("number_offset", -9999, 9999, 0) + (not row.flag("uncounted"))
            measure = Measure(
                piece.end,
                row.number("ticks", 1, LAST_TICK),
                len(piece.measures) + 1,
                str(number),
                Meter(*meter),
            )
            measure.repeat_start, measure.repeat_times = (
                row.flag("repeat_start"),
                row.number("repeat_times", 0, 999, 0),
            )
            measure.movement_start, after_break = after_break, row.flag("ends_section")
            sharps = row.number("sharps", -7, 7) + self.transposition(0, measure.start)
            piece.signatures.append(
                KeySignature(measure.start, sharps if abs(sharps) <= 7 else _nearest(sharps))
            )
            piece.measures.append(measure)
        piece.signatures = settled(piece.signatures)

    def _read_note_signs(self) -> None:
        held = {(tick, (track or 0) // VOICES) for tick, track, *_ in self._rows("fermatas", 2)}
        barlines = {measure.end for measure in self.piece.measures}
        for note, staff, _ in self.stored:
            note.fermata = not note.grace and (note.start, staff) in held
            note.closes_measure &= note.start in barlines

    def _repeat_measures(self) -> None:
        measures = self.piece.measures
        for tick, track, back, *_ in (row for row in self._rows("repeated", 3) if None not in row):
            # The sign of a two-measure or four-measure repeat stands in the middle of its group.
            first = self.piece.measure_index(tick) - (back - 1) // 2
            if first >= back > 0 and 0 <= track // VOICES < len(self.staves):
                self.similes += (
                    Simile(measure.start, measure.end, source.start, *self.staves[track // VOICES])
                    for measure, source in zip(
                        measures[first : first + back], measures[first - back :], strict=False
                    )
                )
        for index, part in enumerate(self.piece.parts):
            repeat_notes(part.notes, (simile for simile in self.similes if simile.part == index))

    def _read_marks(self) -> None:
        dynamics = [Dynamics() for _ in self.piece.parts]
        tempos: list[Tempo] = []
        for tick, staff, kind, text, _ in self.annotations:
            if kind == "dynamic":
                dynamics[self.staves[staff][0]].mark(tick, text)
            elif kind == "tempo" and re.fullmatch(r"[0-9]{1,5}(\.[0-9]*)?", text):
                tempos += tempo_at(tick, float(text))
        self.piece.tempos = settled(tempos)
        for part, marks in zip(self.piece.parts, dynamics, strict=True):
            part.notes.sort(key=attrgetter("start"))
            marks.apply(part.notes)
        silence_tablature_doubles(self.piece.parts, self.tablature)
