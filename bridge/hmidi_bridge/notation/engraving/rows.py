"""One line as a row of chords and rests in each measure. Notes that overlap are cut, and tied."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import log2
from operator import attrgetter

from ...errors import Log
from ...model import Grace, Measure, Note, Piece, Pitch, Tremolo
from ..drums import drum_of
from .beams import beams_over
from .lines import Line
from .page import Head, Item, Setting, Value
from .rhythm import NOTE, REST, UNBEAMED, Frame, values_of

_MIDI = attrgetter("midi")


class RowMaker:
    def __init__(
        self,
        piece: Piece,
        frames: Sequence[Frame],
        settings: Sequence[Setting],
        is_percussion: bool,
        log: Log,
    ) -> None:
        self.piece, self.frames, self.settings, self.log = piece, frames, settings, log
        self.is_percussion = is_percussion
        self._written: dict[tuple[int, Pitch | None, Setting], tuple[Pitch, int]] = {}
        self._setting = Setting()

    def rows(self, line: Line) -> Iterator[list[Item]]:
        """For each measure; empty where the line has no note."""
        waiting = sorted(self._without_restrikes(line.notes), key=lambda n: (n.start, not n.closes_measure))[
            ::-1
        ]
        held: list[Note] = []
        for measure, frame, setting in zip(self.piece.measures, self.frames, self.settings, strict=True):
            end, notes, self._setting = measure.end, held, setting
            is_last = end == self.piece.end
            while waiting and (waiting[-1].start - waiting[-1].closes_measure < end or is_last):
                notes.append(waiting.pop())
            held = [note for note in notes if note.start + note.duration > end]
            yield self._row(notes, measure, frame, line.staff) if notes else []

    def _without_restrikes(self, notes: list[Note]) -> list[Note]:
        """One voice cannot hold a key and strike it again."""
        result: list[Note] = []
        latest: dict[int, int] = {}
        for note in notes:
            index = latest.get(note.midi) if note.duration else None
            if index is not None and (over := result[index].start + result[index].duration - note.start) > 0:
                first, note = result[index], note.moved(note.start, max(note.duration, over))
                if first.start == note.start:
                    result[index] = note
                    continue
                result[index] = first.moved(first.start, note.start - first.start)
                message = "a note that is struck again while it sounds is written up to there"
                self.log.warn_once("notes-simplified", message, self.piece.place(note.start))
            if note.duration:
                latest[note.midi] = len(result)
            result.append(note)
        return result

    def _row(self, notes: list[Note], measure: Measure, frame: Frame, staff: int) -> list[Item]:
        start, end = measure.start, measure.end
        starting: dict[int, list[Note]] = {}
        graces: dict[int, list[Note]] = {}
        ticks = {start, end}
        for note in notes:
            first, last = note.start, note.start + note.duration
            first = start if first < start else end if first > end else first
            (starting if note.duration else graces).setdefault(first, []).append(note)
            ticks.add(first)
            ticks.add(last if last < end else end)
        cuts = sorted(ticks)
        chords: list[list[Note]] = []
        sounding: list[Note] = []
        for tick in cuts[:-1]:
            sounding = [note for note in sounding if note.start + note.duration > tick] + starting.get(
                tick, []
            )
            chords.append(sorted(sounding, key=_MIDI) if len(sounding) > 1 else sounding)
        seconds = _paired_tremolos(cuts, chords) if any(note.tremolo for note in notes) else {}
        kinds = [
            UNBEAMED if cut in seconds else NOTE if c else REST for cut, c in zip(cuts, chords, strict=False)
        ]
        items: list[Item] = []
        for index, value in values_of(frame, tuple([cut - start for cut in cuts]), tuple(kinds)):
            tick, chord = start + value.offset, chords[index]
            if tick in graces:
                items += self._graces(graces.pop(tick), tick, value.offset)
            if cuts[index] in seconds:
                items += self._alternating(tick, value, chord, seconds[cuts[index]])
                continue
            stop = tick + value.length
            heads = [
                self._head(note, note.start == tick, note.start + note.duration <= stop) for note in chord
            ]
            items.append(Item(tick, value, heads, chord[0].staff if chord else staff))
            if chord and chord[0].tremolo:
                self._add_strokes(items[-1], "single", chord[0].tremolo)
        return items + self._graces(graces[end], end, measure.length) if end in graces else items

    def _alternating(self, tick: int, value: Value, first: list[Note], second: list[Note]) -> Iterator[Item]:
        half = value.length // 2
        for role, chord, delay, length in (
            ("first", first, 0, half),
            ("second", second, half, value.length - half),
        ):
            own = value._replace(offset=value.offset + delay, length=length)
            own = own._replace(closes_tuplet=False) if role == "first" else own._replace(opens_tuplet=False)
            item = Item(tick + delay, own, [self._head(note, True, True) for note in chord], chord[0].staff)
            self._add_strokes(item, role, first[0].tremolo)
            yield item

    def _add_strokes(self, item: Item, role: str, tremolo: Tremolo | None) -> None:
        value = item.value
        assert tremolo
        if tremolo.pace.denominator % 3 == 0 and not (value.ratio or value.dots):
            # A quarter that stands for three eighths is a dotted one in a triplet.
            edges = {"opens_tuplet": role != "second", "closes_tuplet": role != "first"}
            item.value = value = Value(*value[:3], 1, (3, 2), beams=value.beams, **edges)
        actual, normal = value.ratio or (1, 1)
        halvings = -log2(tremolo.pace * actual / normal)
        if halvings != round(halvings):
            message = "a tremolo in tuplets is written at the nearest plain speed"
            self.log.warn_once("notes-simplified", message, self.piece.place(item.start))
        strokes = round(halvings) - max(value.level - 2, 0)
        if strokes > 0 or role != "single":
            item.strokes, item.tremolo = min(max(strokes, 0), 6), role

    def _graces(self, notes: list[Note], tick: int, offset: int) -> list[Item]:
        items = []
        for _, found in groupby(sorted(notes, key=attrgetter("grace", "midi")), attrgetter("grace")):
            chord = list({note.midi: note for note in found}.values())
            style = chord[0].grace_style or Grace(8 if len(notes) == len(chord) else 16)
            level = min(max(style.value.bit_length() - 1, 0), 7)
            heads = [self._head(note, True, True) for note in chord]
            items.append(Item(tick, Value(offset, 0, level), heads, chord[0].staff))
        levels = [item.value.level for item in items]
        for item, beams in (
            zip(items, beams_over(levels), strict=True) if len(items) > 1 and min(levels) > 2 else ()
        ):
            item.value = item.value._replace(beams=beams)
        return items

    def _head(self, note: Note, is_first: bool, is_last: bool) -> Head:
        key = note.midi, note.pitch, self._setting
        pitch, octave = self._written.get(key) or self._written.setdefault(key, self._written_pitch(note))
        return Head(note, pitch, octave, is_first, is_last)

    def _written_pitch(self, note: Note) -> tuple[Pitch, int]:
        if self.is_percussion:
            place = drum_of(note.midi).place
            return Pitch.parse(place[0]), int(place[1])
        assert note.pitch
        pitch = note.pitch.transposed(-self._setting.fifths).simplified(2)
        octave = pitch.octave(note.midi - self._setting.semitones)
        if not 0 <= octave <= 9:
            message = "a note outside the octaves that a score has is moved into them"
            self.log.warn_once("note-out-of-range", message, self.piece.place(note.start))
        return pitch, min(max(octave, 0), 9)


def _paired_tremolos(cuts: list[int], chords: list[list[Note]]) -> dict[int, list[Note]]:
    """Makes one span of two chords that alternate, and returns each second chord by that span's start."""
    roles = [
        {
            (note.start, note.duration) == (start, end - start) and note.tremolo and note.tremolo.role
            for note in chord
        }
        for (start, end), chord in zip(pairwise(cuts), chords, strict=True)
    ]
    lengths = [end - start for start, end in pairwise(cuts)]
    seconds = {}
    for index in reversed(range(len(chords) - 1)):
        if roles[index : index + 2] == [{"first"}, {"second"}] and lengths[index] == lengths[index + 1]:
            seconds[cuts[index]] = chords.pop(index + 1)
            del cuts[index + 1]
    return seconds
