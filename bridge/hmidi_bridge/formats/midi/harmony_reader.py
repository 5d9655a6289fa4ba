"""The extension events of a MIDI file, read leniently. Each fault is a warning; `check` fails on them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...errors import InputError, LimitError, Log
from ...model import Chord, Key, Measure, Piece, Pitch, Section
from ...storage import limits
from . import codec, detail
from .extension import find_types
from .smf import Event, Smf
from .spelling import signature_spelling
from .timing import read_signatures
from .vocabulary import Vocabulary

FAULT = "invalid-event"


class NoteMarks(NamedTuple):
    pitch: Pitch | None
    role: str


@dataclass
class _Moment:
    chord: tuple[str, codec.ChordSection] | None = None
    key: tuple[str, codec.KeyChange | codec.ScaleKey] | None = None
    function: tuple[str, int] | None = None
    record: tuple[str, bytes] | None = None


class HarmonyReader:
    """Scans a file when it is made. Messages name a track from 1 and a tick."""

    def __init__(self, smf: Smf, log: Log) -> None:
        self.smf, self.log = smf, log
        self.types = find_types(smf)
        self.marks: dict[tuple[int, int], NoteMarks] = {}
        """By the track and index of each Note On."""
        self.written: list[tuple[str, int, bytes]] = []
        """The records of written notes and marks, each with its place and track."""
        self._vocabulary = Vocabulary()
        self._moments: defaultdict[int, _Moment] = defaultdict(_Moment)
        self._records: list[tuple[str, Event]] = []
        self._seen: set[type] = set()
        self._header: detail.Header | None = None
        if self.types.hmidi is not None:
            self._signatures = read_signatures(smf)
            self._signature_ticks = [signature.tick for signature in self._signatures]
            for number in range(len(smf.sequence)):
                self._scan(number)

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """A fault in the block is a warning."""
        try:
            yield
        except LimitError as error:
            error.place = place
            raise
        except InputError as error:
            self.log.warn(FAULT, error.cause, place)
        except IndexError:
            self.log.warn(FAULT, "the payload of a detail record is too short", place)

    def _scan(self, number: int) -> None:
        spelling: tuple[str, int] | None = None
        role = ""
        for index, event in enumerate(self.smf.tracks[number].events):
            data = event.data
            if data[0] & 0xF0 == 0x90 and data[2]:
                self.marks[number, index] = NoteMarks(self._pitch(event, spelling), role)
                spelling, role = None, ""
            elif data[0] == 0xFF and data[1] in self.types:
                place = f"track {number + 1}, tick {event.tick}"
                with self.at(place):
                    if data[1] == self.types.detail:
                        role = self._detail(event, number, place) or role
                    elif isinstance(message := codec.decode(event.payload), codec.Enharmonic):
                        spelling = (place, message.alter)
                    else:
                        self._message(message, event.tick, place)
        if spelling:
            self.log.warn(FAULT, "no Note On follows the enharmonic pitch", spelling[0])

    def _pitch(self, note_on: Event, spelling: tuple[str, int] | None) -> Pitch | None:
        midi = note_on.data[1] & 0x7F
        if spelling:
            place, alter = spelling
            if abs(alter) <= 6 and (pitch := Pitch.with_alter(midi, alter)):
                return pitch
            sign = ("sharp" if alter > 0 else "flat") + "s" * (abs(alter) > 1)
            signs = f"{abs(alter)} {sign}" if alter else "no accidental"
            self.log.warn(FAULT, f"impossible spelling: note {midi} cannot be spelled with {signs}", place)
        index = bisect_right(self._signature_ticks, note_on.tick)
        return signature_spelling(self._signatures[index - 1].sharps if index else 0).get(midi % 12)

    def _message(self, message: codec.Message, tick: int, place: str) -> None:
        seen = set(self._seen)
        self._seen.add(type(message))
        match message:
            case codec.Tag():
                if tick or seen - {codec.Tag}:
                    raise InputError("the extension tag must stand at tick 0, before the other events")
            case codec.ChordType() | codec.Scale():
                self._vocabulary.declare(message)
                user = codec.ChordSection if isinstance(message, codec.ChordType) else codec.ScaleKey
                if tick or user in seen:
                    what, before = (codec.TITLES[codec.SUBTYPES[kind]] for kind in (type(message), user))
                    raise InputError(f"a {what} must stand at tick 0, before any {before}")
            case codec.ChordSection():
                self._moments[tick].chord = (place, message)
            case codec.KeyChange() | codec.ScaleKey():
                self._moments[tick].key = (place, message)
            case codec.Function(degree):
                self._moments[tick].function = (place, degree)
            case codec.Unknown(subtype):
                self.log.warn("unknown-subtype", f"subtype {subtype:02X} is not known; it is skipped", place)
        limits.require_at_most(len(self._moments), 2 * limits.SECTIONS, "harmony events")

    def _detail(self, event: Event, track: int, place: str) -> str:
        """Returns a role for the next note, if this is one."""
        payload = event.payload
        if payload[0] == detail.HEADER:
            self._header = detail.decode_header(payload)
            if self._header.version != detail.VERSION:
                message = f"the detail has version {self._header.version}, which a later release reads"
                self.log.warn("newer-detail", message, place)
        elif self._header is None or self._header.version != detail.VERSION:
            return ""
        elif payload[0] == detail.NOTE:
            return detail.decode_role(payload)
        elif payload[0] == detail.SECTION:
            self._moments[event.tick].record = (place, payload)
        elif payload[0] in (detail.NOTES, detail.MARKS):
            self.written.append((place, track, payload))
        elif payload[0] in detail.TITLES:
            self._records.append((place, event))
        else:
            self.log.warn(
                "unknown-subtype", f"detail subtype {payload[0]:02X} is not known; it is skipped", place
            )
        return ""

    def measure_map(self) -> list[Measure]:
        """Empty where there is none, or where it no longer fits the file."""
        measures: list[Measure] = []
        for place, event in self._records:
            if event.payload[0] == detail.MEASURES:
                run: list[Measure] = []
                with self.at(place):
                    run = detail.decode_measures(event.payload, event.tick, limits.MEASURES - len(measures))
                fits = self._header and self._header.resolution == self.smf.division
                if not (run and fits) or event.tick != (measures[-1].end if measures else 0):
                    self.log.warn(
                        "stale-detail", "the measure map no longer fits the file and is dropped", place
                    )
                    return []
                measures += run
        return measures

    def describe(self, piece: Piece) -> None:
        """Give the piece its credits, trees and chord table."""
        for name, text in self._header.texts.items() if self._header else ():
            setattr(piece, name, text or getattr(piece, name))
        for place, event in self._records:
            if event.payload[0] == detail.STRUCTURES:
                with self.at(place):
                    detail.decode_structures(event.payload, piece)

    def sections(self, end: int) -> list[Section]:
        """`end` is where the last one stops."""
        starts: list[tuple[int, Section | None]] = []
        chord: Chord | None = None
        key: Key | None = None
        degree: int | None = None
        for tick, moment in sorted(self._moments.items()):
            if moment.key:
                key = degree = None
                with self.at(moment.key[0]):
                    key = self._vocabulary.key(moment.key[1])
            if moment.chord:
                chord = degree = None
                with self.at(moment.chord[0]):
                    chord = self._vocabulary.chord(moment.chord[1])
            if moment.function and (moment.chord or moment.key):
                degree = moment.function[1]
            elif moment.function:
                self.log.warn(FAULT, "a harmonic function stands where no section starts", moment.function[0])
            section = self._section(detail.coarse_section(tick, chord, key, degree), moment)
            if moment.chord or moment.key:
                starts.append((tick, section))
        ends = [*(tick for tick, _ in starts[1:]), end]
        return [
            replace(section, end=min(stop, end))
            for (tick, section), stop in zip(starts, ends, strict=False)
            if section and tick < end
        ]

    def _section(self, coarse: Section, moment: _Moment) -> Section | None:
        if moment.record:
            place, record = moment.record
            with self.at(place):
                if moment.chord and (section := detail.decode_section(record, coarse)):
                    return section
                message = "another program changed the harmony here, so its detail is dropped"
                self.log.warn("stale-detail", message, place)
        # With detail, every section has a record, and an unassigned chord without one is a gap.
        if coarse.chord is None and (coarse.key is None or (self._header and not moment.key)):
            return None
        return coarse if moment.chord or coarse.chord is None else replace(coarse, carried=True)
