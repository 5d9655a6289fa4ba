"""The music of the plugin's snapshot as a piece, for the versions of MuseScore that export nothing."""

import re
from collections import defaultdict
from html import unescape
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from ..errors import InputError, Log
from ..model import KeySignature, Measure, Meter, Note, Part, Piece, Pitch, Tempo
from ..model.plain_data import Fields
from ..model.repeats import playing_order
from ..model.timeline import unfolded
from ..playback.changes import settled, tempo_at
from ..playback.dynamics import Dynamics
from ..playback.jumps import ending_numbers
from ..playback.sounding import silence_tablature_doubles
from ..storage import limits

VOICES = 4
_TPC_OF_C = 14
_LAST_TICK = 2**31
_DYNAMIC_GLYPHS = {"Piano": "p", "Mezzo": "m", "Forte": "f", "Rinforzando": "r", "Sforzando": "s", "Z": "z"}


class Annotation(NamedTuple):
    tick: int
    staff: int
    kind: str
    text: str
    visible: bool


def _plain(text: str) -> str:
    """MuseScore's texts hold markup."""
    text = re.sub(r"<sym>dynamic(\w+)</sym>", lambda match: _DYNAMIC_GLYPHS.get(match[1], ""), text)
    text = re.sub(r"<sym>\w*(Flat|Sharp)</sym>", lambda match: "b" if match[1] == "Flat" else "#", text)
    return unescape(re.sub(r"<sym>\w*</sym>|<[^<>]*>", "", text)).strip()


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
            piece.parts.append(Part(_plain(part.text("name")), [], program, part.flag("drums"), count))
            self.staves += ((index, staff) for staff in range(1, count + 1))
            self.tablature |= {(index, count)} if part.flag("tablature") and count > 1 else set()
        self.annotations = [self._annotation(item) for item in data.children("annotations", "an annotation")]
        self.hides_ties = False
        self._shifts: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._read_notes()
        self._read_measures()
        self._repeat_measures()
        self._read_marks()
        piece.check()

    def _annotation(self, item: Fields) -> Annotation:
        staff = item.number("staff", -1, len(self.staves) - 1)
        text = _plain(str(item.data.get("text", "")))[: limits.LABEL_LENGTH]
        return Annotation(
            item.number("tick", 0, _LAST_TICK), max(staff, 0), item.text("kind"), text, item.flag("visible")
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
        for tick, ticks, track, midi, concert, shown, tied, grace, *_ in self._rows("notes", 8):
            staff = track // VOICES
            if not (0 <= staff < len(self.staves) and 0 <= midi <= 127 and tick >= 0 and ticks >= 0):
                raise InputError(f"the snapshot has an impossible note at tick {tick}")
            part, number = self.staves[staff]
            pitch = Pitch.from_fifths(concert - _TPC_OF_C)
            spelled = pitch if pitch.pitch_class == midi % 12 else None
            self.piece.parts[part].notes.append(
                Note(tick, ticks, midi, spelled, 0, number, track + 1, grace, bool(tied))
            )
            self.hides_ties |= tied is None
            # A note may be respelled for its player, which is no change of transposition.
            shift, changes = (concert - shown + 6) % 12 - 6, self._shifts[staff]
            if not changes or changes[-1][1] != shift:
                changes.append((tick, shift))

    def _read_measures(self) -> None:
        piece, number = self.piece, 0
        for row in self.data.children("measures", "a measure"):
            meter = row.numbers("meter", 1, 999)
            if len(meter) != 2:
                raise row.wrong("meter", "two numbers")
            number += row.number("number_offset", -9999, 9999, 0) + (not row.flag("uncounted"))
            measure = Measure(
                piece.end,
                row.number("ticks", 1, _LAST_TICK),
                len(piece.measures) + 1,
                str(number),
                Meter(*meter),
            )
            measure.repeat_start, measure.repeat_times = (
                row.flag("repeat_start"),
                row.number("repeat_times", 0, 999, 0),
            )
            sharps = row.number("sharps", -7, 7) + self.transposition(0, measure.start)
            piece.signatures.append(
                KeySignature(measure.start, sharps if abs(sharps) <= 7 else (sharps + 6) % 12 - 6)
            )
            piece.measures.append(measure)
        piece.signatures = settled(piece.signatures)

    def _repeat_measures(self) -> None:
        for tick, track, back, *_ in self._rows("repeated", 3):
            index = self.piece.measure_index(tick)
            # The sign of a two-measure or four-measure repeat stands in the middle of its group.
            first = index - (back - 1) // 2
            if first >= back > 0 and 0 <= track // VOICES < len(self.staves):
                part, staff = self.staves[track // VOICES]
                notes = self.piece.parts[part].notes
                start, end = self.piece.measures[first - back].start, self.piece.measures[first].start
                copied = [n for n in notes if n.staff == staff and start <= n.start < end]
                notes += (note.moved(note.start + end - start, note.duration) for note in copied)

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

    def playing_order(self, log: Log) -> list[int]:
        """The order of the repeats if it is certain, else the written order and a warning."""
        piece = self.piece
        rows = self.data.children("measures", "a measure")
        _read_jumps(piece.measures, rows)
        for ending in self.data.children("endings", "an ending") if "endings" in self.data else ():
            start = ending.number("tick", 0, _LAST_TICK)
            end = start + ending.number("ticks", 0, _LAST_TICK)
            for measure in piece.measures:
                if start <= measure.start < end:
                    measure.endings = ending_numbers(ending.text("passes"))
        piece.order = playing_order(piece.measures, log)
        repeats = [measure for measure in piece.measures if measure.repeat_times]
        if self.data.flag("sees_jumps") and ("endings" in self.data or not repeats):
            return piece.order
        # MuseScore tells how long the score plays, to the second. An unseen ending would show in that.
        played = unfolded(piece)
        shortest = min((_seconds(piece, m.end) - _seconds(piece, m.start) for m in repeats), default=2.0)
        excess = self.data.number("seconds", 0, _LAST_TICK, 0) - _seconds(played, played.end)
        if (abs(excess) <= 0.51 and shortest > 1.05) or (
            not repeats and excess < 0.1 * _seconds(played, played.end)
        ):
            return piece.order
        message = (
            "This MuseScore hides repeat endings from plugins, so the measures are in their written order, "
            "without repeats. For the repeats, export MusicXML and run hmidi-bridge xml2hmidi on it"
        )
        log.warn("hidden-endings", message)
        return []


def _seconds(piece: Piece, tick: int) -> float:
    tempos = [Tempo(0, 500_000), *(tempo for tempo in piece.tempos if tempo.tick < tick), Tempo(tick, 0)]
    return sum((b.tick - a.tick) * a.microseconds for a, b in pairwise(tempos)) / piece.resolution / 1e6


def _read_jumps(measures: list[Measure], rows: list[Fields]) -> None:
    """A jump names the markers that it goes to, plays until, and continues at."""
    marked = {
        str(label): measure
        for measure, row in zip(measures, rows, strict=True)
        for label in row.data.get("markers", ())
    }
    for measure, row in zip(measures, rows, strict=True):
        for target, until, onward in row.data.get("jumps", ()):
            if target in marked:
                measure.dal_segno = marked[target].segno = target
            measure.da_capo = target == "start"
            if until in marked and onward in marked:
                marked[until].to_coda = marked[onward].coda = onward
            elif until in marked:
                marked[until].fine = True
