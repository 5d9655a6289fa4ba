"""The detail records that hold the score behind a performance: each part's written notes, and the marks.

A written note points at its Note On, which gives its key, spelling and role. The Note Ons are counted
in the order of their tick, key and velocity, since a program that saves the file may shuffle a chord's.
"""

import json
import struct
import zlib
from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import attrgetter, sub
from typing import NamedTuple

from ...errors import InputError
from ...model import Mark, Note, Part
from ...model.field_data import note_from_data, note_to_data
from ...model.plain_data import Data, Fields
from ...model.sign_data import LAST_TICK, marks_from_data, marks_to_data
from ...playback.notes import Performance
from ...playback.ties import struck_as
from ...storage import limits
from .detail import MARKS, MOST_UNPACKED, NOTES
from .smf import Event

VERSION = 1
MOST_FOR_MARKS = 2**21
_NOT_IN_A_SHAPE = ("start", "midi", "pitch", "role", "id", "passes", "tie_passes")
_SHAPE = attrgetter(*(name for name in Note.__slots__ if name not in _NOT_IN_A_SHAPE))
_SIGNS = attrgetter("articulations", "ornament", "tremolo", "arpeggio", "glissando", "grace_style")


class Sounds(NamedTuple):
    """What a track plays of one part."""

    checksum: bytes
    order: list[int]
    """The indexes of its notes, in the order in which a record counts them."""


def sounds_of(notes: Sequence[tuple[int, int, int, int]], others: Iterable[Event]) -> Sounds:
    """Each note is its start, end, key and velocity. `others` are the lyrics, pedals and later programs."""
    presses = [start << 16 | key << 8 | velocity for start, _, key, velocity in notes]
    order = sorted(range(len(notes)), key=presses.__getitem__)
    numbers = sorted(presses) + sorted([end << 8 | key for _, end, key, _ in notes])
    return Sounds(checksum_of(others, zlib.crc32(struct.pack(f">{len(numbers)}Q", *numbers))), order)


def checksum_of(events: Iterable[Event], start: int = 0) -> bytes:
    texts = sorted(e.tick.to_bytes(8) + (e.payload if e.data[0] == 0xFF else e.data[1:]) for e in events)
    return zlib.crc32(b"".join(texts), start).to_bytes(4)


def needs_record(part: Part) -> bool:
    """Whether the part has more than its events say."""
    return bool(part.notes) and (
        part.notated
        or any(mark.kind not in ("pedal", "instrument") for mark in part.marks)
        or any(any(_SIGNS(note)) or note.lyrics[1:] for note in part.notes)
    )


def most_for(played_notes: int) -> int:
    return 2**17 + 2**10 * played_notes


class Packer:
    """A record may unpack to `most` bytes, and a file's share one limit, so a small file is quickly read."""

    def __init__(self) -> None:
        self._room = MOST_UNPACKED

    def pack(self, kind: int, checksum: bytes, data: Data, most: int) -> bytes:
        """Empty if there is no room."""
        text = json.dumps(data, separators=(",", ":")).encode()
        if len(text) > min(most, self._room):
            return b""
        self._room -= len(text)
        return bytes((kind, VERSION)) + checksum + zlib.compress(text)

    def unpack(self, record: bytes, most: int) -> Fields:
        try:
            most = min(most, self._room)
            text = zlib.decompressobj().decompress(record[6:], most + 1)
            limits.require_at_most(len(text), most, "bytes of written notes unpacked")
            self._room -= len(text)
            return Fields(json.loads(text), "the written notes")
        except (zlib.error, ValueError, RecursionError):
            raise InputError("the record of the written notes or marks is damaged") from None


def encode_marks(marks: Sequence[Mark], markers: Iterable[Event], packer: Packer) -> bytes:
    return packer.pack(MARKS, checksum_of(markers), {"marks": marks_to_data(marks)}, MOST_FOR_MARKS)


def encode_part(part: Part, performance: Performance, others: Iterable[Event], packer: Packer) -> bytes:
    strokes, heads = performance
    sounds = sounds_of([(s.start, s.end, s.midi, s.velocity) for s in strokes], others)
    numbers = {strokes[index]: number for number, index in enumerate(sounds.order)}
    struck = [struck_as(head) if head.within else head for head in heads]
    links = [numbers[stroke] for stroke in struck]
    notes = [head.note for head in heads]
    known: dict[object, int] = {}
    shaped = [known.setdefault(shape, len(known)) for shape in map(_SHAPE, notes)]
    shapes = (note_to_data(note) for _, note in sorted(dict(zip(shaped, notes, strict=True)).items()))
    data = {
        "staves": part.staves,
        "notated": part.notated,
        "shapes": [{name: v for name, v in shape.items() if name not in _NOT_IN_A_SHAPE} for shape in shapes],
        "notes": shaped,
        "steps": list(map(sub, links, [0, *links])),
        "shifts": [note.start - stroke.start for note, stroke in zip(notes, struck, strict=True)],
        "marks": marks_to_data(part.marks),
    }
    return packer.pack(NOTES, sounds.checksum, data, most_for(len(strokes)))


def decode_part(data: Fields, played: Part, order: Sequence[int], last_tick: int) -> tuple[Part, list[int]]:
    """The part as written, without spellings and roles, and for each note the index of the played one."""
    listed = data.children("shapes", "a written note")
    shaped = data.numbers("notes", 0, len(listed) - 1)
    numbers = list(accumulate(data.numbers("steps", -len(order), len(order))))
    shifts = data.numbers("shifts", -LAST_TICK, LAST_TICK)
    limits.require_at_most(len(shaped), limits.NOTES, "notes")
    if not (
        0 < len(listed) <= len(shaped) == len(numbers) == len(shifts)
        and 0 <= min(numbers) <= max(numbers) < len(order)
    ):
        raise InputError("the written notes do not point at the track's notes")
    shapes = [note_from_data(shape, midi=0) for shape in listed]
    links = [order[number] for number in numbers]
    notes = []
    for shape, link, shift in zip(map(shapes.__getitem__, shaped), links, shifts, strict=True):
        struck = played.notes[link]
        note = shape.moved(struck.start + shift, shape.duration)
        note.midi = struck.midi
        notes.append(note)
    starts = [note.start for note in notes]
    if starts != sorted(starts) or starts[0] < 0 or starts[-1] + max(s.duration for s in shapes) > last_tick:
        raise InputError("the written notes are out of order, or outside the file")
    staves, marks = data.number("staves", 0, 99, 1), marks_from_data(data, shared=False)
    return Part(
        played.name, notes, played.program, played.percussion, staves, "", marks, data.flag("notated")
    ), links
