"""The eight HarmonicMIDI events, to and from their bytes (the subtype, then the payload)."""

from typing import NamedTuple

from ...errors import InputError
from ...model import Pitch

TAG = b"hmidi"
FIRST_DECLARED_TYPE = 17
_END_OF_STEPS = 0xFF
_ALTERS = (0, 1, -1)


class Tag(NamedTuple):
    name: bytes = TAG


class ChordSection(NamedTuple):
    """With no root it is unassigned."""

    root: Pitch | None = None
    type: int = 0
    inversion: int | None = None


class Function(NamedTuple):
    degree: int


class Enharmonic(NamedTuple):
    alter: int


class KeyChange(NamedTuple):
    """With no sharps it is unassigned."""

    sharps: int | None = None
    minor: bool = False


class ChordType(NamedTuple):
    id: int
    steps: tuple[int, ...]
    name: str = ""


class Scale(NamedTuple):
    id: int
    steps: tuple[int, ...]
    name: str = ""


class ScaleKey(NamedTuple):
    """With no tonic it is unassigned."""

    tonic: Pitch | None = None
    scale: int = 0


class Unknown(NamedTuple):
    subtype: int
    payload: bytes


Message = Tag | ChordSection | Function | Enharmonic | KeyChange | ChordType | Scale | ScaleKey | Unknown
SUBTYPES: dict[type, int] = {
    Tag: 0x00,
    ChordSection: 0x01,
    Function: 0x02,
    Enharmonic: 0x03,
    KeyChange: 0x04,
    ChordType: 0x54,
    Scale: 0x64,
    ScaleKey: 0x65,
}
TITLES = {
    0x00: "extension tag",
    0x01: "chord section",
    0x02: "harmonic function",
    0x03: "enharmonic pitch",
    0x04: "key",
    0x54: "chord type declaration",
    0x64: "scale declaration",
    0x65: "scale key",
}


def _note_byte(pitch: Pitch) -> int:
    return _ALTERS.index(pitch.alter) << 4 | pitch.step


def _note(byte: int) -> Pitch:
    if byte >> 4 > 2 or byte & 15 > 6:
        raise InputError(f"{byte:02X} is not a note")
    return Pitch(byte & 15, _ALTERS[byte >> 4])


def signed(byte: int) -> int:
    return byte - 256 if byte > 127 else byte


def encode(message: Message) -> bytes:
    body: tuple[int, ...] | bytes = ()
    match message:
        case Unknown(subtype, payload):
            return bytes((subtype,)) + payload
        case Tag(tag):
            body = tag
        case ChordSection(Pitch() as root, kind, inversion):
            body = (_note_byte(root), kind) if inversion is None else (_note_byte(root), kind, inversion)
        case Function(value) | Enharmonic(value):
            body = (value & 0xFF,)
        case KeyChange(int() as sharps, minor):
            body = (sharps & 0xFF, minor)
        case ChordType(number, steps, name) | Scale(number, steps, name):
            body = (number, *steps, _END_OF_STEPS, *name.encode("ascii", "replace"))
        case ScaleKey(Pitch() as tonic, scale):
            body = (_note_byte(tonic), scale)
    return bytes((SUBTYPES[type(message)], *body))


def decode(data: bytes) -> Message:
    """Raises InputError for a payload that is too short or has an impossible value."""
    if not data:
        raise InputError("the event has no subtype")
    subtype, payload = data[0], data[1:]
    try:
        return _decode(subtype, payload)
    except IndexError:
        raise InputError(f"the payload of the {TITLES[subtype]} is too short") from None
    except InputError as error:
        raise InputError(f"in the {TITLES[subtype]}, {error.cause}") from None


def _decode(subtype: int, payload: bytes) -> Message:
    match subtype:
        case 0x00:
            return Tag(payload)
        case 0x01 if payload:
            return ChordSection(_note(payload[0]), payload[1], payload[2] if len(payload) > 2 else None)
        case 0x01:
            return ChordSection()
        case 0x02:
            if payload[0] > 6:
                raise InputError(f"degree {payload[0]} is not from 0 to 6")
            return Function(payload[0])
        case 0x03:
            return Enharmonic(signed(payload[0]))
        case 0x04 if payload:
            if payload[1] > 1 or abs(signed(payload[0])) > 7:
                raise InputError(f"{signed(payload[0])} sharps with mode {payload[1]} is no key")
            return KeyChange(signed(payload[0]), bool(payload[1]))
        case 0x04:
            return KeyChange()
        case 0x54 | 0x64:
            return _declaration(subtype, payload)
        case 0x65:
            return ScaleKey(_note(payload[0]), payload[1]) if payload else ScaleKey()
    return Unknown(subtype, payload)


def _declaration(subtype: int, payload: bytes) -> ChordType | Scale:
    number = payload[0]
    steps, end, name = payload[1:].partition(bytes((_END_OF_STEPS,)))
    if not end:
        raise InputError("the payload is too short: no FF ends the steps")
    if subtype == 0x54 and number < FIRST_DECLARED_TYPE:
        raise InputError(f"id {number} belongs to a built-in type")
    if len(steps) > (7 if subtype == 0x64 else 127):
        raise InputError(f"{len(steps)} steps are too many")
    return (ChordType if subtype == 0x54 else Scale)(
        number, tuple(steps), name[:100].decode("ascii", "replace")
    )
