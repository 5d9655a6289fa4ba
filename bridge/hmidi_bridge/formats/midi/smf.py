"""Standard MIDI Files as events that keep their bytes, with everything around them kept as well."""

import struct
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from ...errors import InputError, Log, OutputError
from ...storage import limits

TEXT, TRACK_NAME, LYRIC, MARKER = 1, 3, 5, 6
PORT, TEMPO, METER, SIGNATURE, SEQUENCER = 0x21, 0x51, 0x58, 0x59, 0x7F
DRUM_CHANNEL = 9
END_OF_TRACK = b"\xff\x2f\x00"
LONGEST_DELTA = 0x0FFFFFFF
_SYSTEM_LENGTHS = {0xF1: 1, 0xF2: 2, 0xF3: 1}


class Event(NamedTuple):
    tick: int
    data: bytes
    """The whole event without its delta time, status byte included."""
    running: bool = False
    """The file leaves the status byte out."""

    @property
    def meta_type(self) -> int | None:
        return self.data[1] if self.data[0] == 0xFF else None

    @property
    def payload(self) -> bytes:
        """Of a meta-event."""
        return self.data[read_quantity(self.data, 2)[1] :]


@dataclass
class Track:
    """`events` end with an end of track."""

    events: list[Event]
    before: bytes = b""
    """Foreign chunks that stand before this track."""
    tail: bytes = b""
    """Bytes in the chunk after the end of track."""

    @cached_property
    def metas(self) -> list[Event]:
        """The few meta-events among the notes. A track with other events is a new Track."""
        return [event for event in self.events if event.data[0] == 0xFF]


@dataclass
class Smf:
    type: int
    division: int
    tracks: list[Track] = field(default_factory=list)
    header_tail: bytes = b""
    trailing: bytes = b""
    wrapper: tuple[bytes, bytes] | None = None
    """The RIFF chunks before and after the MIDI data."""

    @property
    def end(self) -> int:
        """Of the first sequence, in a type 2 file."""
        return max(track.events[-1].tick for track in self.sequence)

    @property
    def sequence(self) -> list[Track]:
        """The tracks that play together from the start."""
        return self.tracks[:1] if self.type == 2 else self.tracks


@lru_cache(maxsize=1024)
def quantity(value: int) -> bytes:
    """A variable-length quantity."""
    result = [value & 0x7F]
    while value := value >> 7:
        result.append(value & 0x7F | 0x80)
    return bytes(reversed(result))


def read_quantity(data: bytes, position: int) -> tuple[int, int]:
    """The value and the position after it. Raises IndexError at the end of the data."""
    value = 0
    for index in range(position, position + 4):
        value = value << 7 | data[index] & 0x7F
        if data[index] < 0x80:
            return value, index + 1
    raise InputError("a variable-length number has more than four bytes")


def meta(kind: int, payload: bytes) -> bytes:
    return bytes((0xFF, kind)) + quantity(len(payload)) + payload


def decoded_text(payload: bytes) -> str:
    """MIDI names no encoding: UTF-8 where that fits, else Windows-1252."""
    payload = payload[: limits.LABEL_LENGTH].strip(b"\0")
    try:
        return payload.decode().strip()
    except UnicodeError:
        return payload.decode("cp1252", "replace").strip()


def parse(data: bytes, log: Log) -> Smf:
    data, wrapper = _unwrapped(data)
    if not data.startswith(b"MThd") or len(data) < 14:
        raise InputError("this is not a MIDI file: it does not start with a whole MThd header")
    length, kind, count, division = struct.unpack_from(">IHHH", data, 4)
    if not 6 <= length <= len(data) - 8:
        raise InputError(f"the header claims {length:,} bytes, which is not possible", "byte 4")
    if kind > 2:
        raise InputError(f"there is no MIDI file type {kind}", "byte 8")
    smf = Smf(kind, division, header_tail=data[14 : 8 + length], wrapper=wrapper)
    position = foreign_from = 8 + length
    room = limits.MIDI_EVENTS
    while position + 8 <= len(data):
        name, length = struct.unpack_from(">4sI", data, position)
        start, position = position + 8, position + 8 + length
        if name == b"MTrk":
            place = f"track {len(smf.tracks) + 1}"
            limits.require_at_most(len(smf.tracks) + 1, limits.PARTS + 2, "tracks", place)
            # Only a lost end of track is forgiven.
            if position > len(data) + 4:
                raise InputError(f"it claims {length:,} bytes, but only {len(data) - start:,} follow", place)
            smf.tracks.append(_track(data[start:position], place, room, log))
            smf.tracks[-1].before = data[foreign_from : start - 8]
            room -= len(smf.tracks[-1].events)
            foreign_from = position
        elif not name.isalnum():
            break
    smf.trailing = data[foreign_from:]
    if len(smf.tracks) < count or not smf.tracks:
        promised = "1 track" if count == 1 else f"{count} tracks"
        raise InputError(f"the header promises {promised}, but the file has {len(smf.tracks)}")
    return smf


def _unwrapped(data: bytes) -> tuple[bytes, tuple[bytes, bytes] | None]:
    if not data.startswith(b"RIFF"):
        return data, None
    position = 12
    while position + 8 <= len(data):
        name, length = struct.unpack_from("<4sI", data, position)
        end = position + 8 + length
        if name == b"data":
            return data[position + 8 : end], (data[8:position], data[end + length % 2 :])
        position = end + length % 2
    raise InputError("the RIFF file holds no MIDI data")


def _track(data: bytes, place: str, room: int, log: Log) -> Track:
    events: list[Event] = []
    position = tick = status = 0
    while position < len(data):
        began = position
        try:
            if data[position] < 0x80:
                delta, position = data[position], position + 1
            else:
                delta, position = read_quantity(data, position)
            start, first = position, data[position]
            if first < 0xF0:
                status = first if first > 0x7F else status
                if not status:
                    raise InputError("a data byte stands where an event should start")
                position += (first > 0x7F) + (1 if 0xC0 <= status < 0xE0 else 2)
            elif first in (0xFF, 0xF0, 0xF7):
                length, position = read_quantity(data, position + 1 + (first == 0xFF))
                position += length
            else:
                position += 1 + _SYSTEM_LENGTHS.get(first, 0)
        except IndexError:
            position = len(data) + 1
        except InputError as error:
            raise InputError(error.cause, f"{place}, tick {tick}") from None
        if position > len(data):
            if data[began:].lstrip(bytes(range(0x80, 0xFF)))[1:] in (b"", b"\xff", b"\xff\x2f"):
                break
            raise InputError("an event claims more bytes than the track has", f"{place}, tick {tick}")
        tick += delta
        if first > 0x7F:
            events.append(Event(tick, data[start:position]))
        else:
            events.append(Event(tick, bytes((status,)) + data[start:position], True))
        if first == 0xFF and data[start + 1] == 0x2F:
            return Track(events, tail=data[position:])
        if len(events) > room:
            limits.require_at_most(limits.MIDI_EVENTS + 1, limits.MIDI_EVENTS, "MIDI events", place)
    log.warn("missing-end-of-track", "the track has no end; it ends with its last event", place)
    return Track([*events, Event(tick, END_OF_TRACK)])


def serialise(smf: Smf) -> bytes:
    header = struct.pack(">HHH", smf.type, len(smf.tracks), smf.division) + smf.header_tail
    chunks = [b"MThd", len(header).to_bytes(4), header]
    for track in smf.tracks:
        body = _track_bytes(track.events) + track.tail
        chunks += (track.before, b"MTrk", len(body).to_bytes(4), body)
    data = b"".join((*chunks, smf.trailing))
    if smf.wrapper is None:
        return data
    before, after = smf.wrapper
    body = before + b"data" + len(data).to_bytes(4, "little") + data + bytes(len(data) % 2) + after
    return b"RIFF" + len(body).to_bytes(4, "little") + body


def _track_bytes(events: list[Event]) -> bytes:
    body = bytearray()
    now = 0
    for tick, data, running in events:
        delta, now = tick - now, tick
        if delta < 0x80:
            body.append(delta)
        elif delta <= LONGEST_DELTA:
            body += quantity(delta)
        else:
            raise OutputError("a pause is longer than a MIDI file can hold", f"tick {tick}")
        body += data[1:] if running else data
    return bytes(body)
