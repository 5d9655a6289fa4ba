"""The payloads of the `hdetail` extension, which says what the eight events cannot."""

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ...errors import InputError
from ...labels.readings import parse_reading, reading_text
from ...model import Chord, Key, Measure, Meter, Piece, Pitch, Section, Tone
from ...model.chord import stacked
from ...model.chord_table import chord_table_from_data, chord_table_to_data
from ...model.section import DEGREE_FUNCTIONS
from ...model.tree import trees_from_data, trees_to_data
from ...storage import limits
from .codec import signed
from .pulse import encode_pulse, with_pulse
from .smf import quantity, read_quantity

TAG = b"hdetail"
VERSION = 1
HEADER, MEASURES, SECTION, NOTE, STRUCTURES, NOTES, MARKS = range(1, 8)
TITLES = dict(
    enumerate(
        ("extension tag", "header", "measures", "section", "note", "structures", "written notes", "marks")
    )
)
_HEADER_TEXTS = {1: "title", 2: "composer", 3: "analyst"}
_SECTION_TEXTS = {
    1: "symbol",
    2: "numeral",
    3: "label",
    4: "cadence",
    5: "cycle",
    6: "figures",
    7: "marks",
    8: "chord_id",
}
_FUNCTION, _CHORD, _KEY, _CONFIDENCE, _CADENCE_CONFIDENCE, _RUNNER_UP = range(9, 15)
_NO_CHORD, _CARRIED, _AUTOMATIC, _LABEL_IS_NUMERAL = 1, 2, 4, 8
MOST_UNPACKED = 32 * 2**20


class Header(NamedTuple):
    version: int
    resolution: int
    texts: dict[str, str]


def _packed(fields: Mapping[int, bytes]) -> bytes:
    return b"".join(bytes((number,)) + quantity(len(value)) + value for number, value in fields.items())


def _fields(data: bytes, position: int) -> dict[int, bytes]:
    fields = {}
    while position < len(data):
        length, start = read_quantity(data, position + 1)
        if start + length > len(data):
            raise IndexError
        fields[data[position]], position = data[start : start + length], start + length
    return fields


def _text(data: bytes) -> str:
    text = data.decode("utf-8", "replace")
    limits.require_at_most(len(text), limits.LABEL_LENGTH, "characters in a label")
    return text


def _text_fields(owner: object, names: Mapping[int, str]) -> dict[int, bytes]:
    texts = {number: getattr(owner, name)[: limits.LABEL_LENGTH] for number, name in names.items()}
    return {number: text.encode("utf-8", "replace") for number, text in texts.items() if text}


def encode_header(piece: Piece) -> bytes:
    return bytes((HEADER, VERSION)) + quantity(piece.resolution) + _packed(_text_fields(piece, _HEADER_TEXTS))


def decode_header(data: bytes) -> Header:
    if data[1] != VERSION:
        return Header(data[1], 0, {})
    resolution, position = read_quantity(data, 2)
    fields = _fields(data, position)
    return Header(data[1], resolution, {name: _text(fields.get(n, b"")) for n, name in _HEADER_TEXTS.items()})


def _next_number(number: str) -> str:
    return str(int(number) + 1) if number.isascii() and number.isdigit() else number


def encode_measures(measures: list[Measure]) -> Iterator[tuple[int, bytes]]:
    """One record, with its tick, for each run of measures that only count upwards."""
    runs: list[list[Measure]] = []
    for measure in measures:
        last = (
            runs[-1][-1]
            if runs and not (measure.movement_start or measure.pulse or runs[-1][0].pulse)
            else None
        )
        expected = last and (last.mc + 1, _next_number(last.number), last.length, last.meter)
        if expected == (measure.mc, measure.number, measure.length, measure.meter):
            runs[-1].append(measure)
        else:
            runs.append([measure])
    for run in runs:
        first = run[0]
        numbers = (len(run), first.mc, first.length, *first.meter, first.movement_start)
        fields = {1: first.number.encode()} | ({2: encode_pulse(first)} if first.pulse else {})
        yield first.start, bytes((MEASURES,)) + b"".join(map(quantity, numbers)) + _packed(fields)


def decode_measures(data: bytes, tick: int, room: int) -> list[Measure]:
    numbers, position = [], 1
    for _ in range(6):
        value, position = read_quantity(data, position)
        numbers.append(value)
    count, mc, length, beats, unit, flags = numbers
    if not all(numbers[:5]):
        raise InputError("a run of measures has a zero where none can be")
    limits.require_at_most(max(count + limits.MEASURES - room, mc + count - 1), limits.MEASURES, "measures")
    fields = _fields(data, position)
    number = _text(fields.get(1, b""))
    measures = []
    for index in range(count):
        measures.append(Measure(tick + index * length, length, mc + index, number, Meter(beats, unit)))
        number = _next_number(number)
    measures[0].movement_start = bool(flags & 1)
    if 2 in fields:
        measures[0] = with_pulse(measures[0], fields[2])
    return measures


def coarse_section(tick: int, chord: Chord | None, key: Key | None, degree: int | None) -> Section:
    """What the hmidi events alone say."""
    return Section(
        tick, tick, chord, key, degree=degree, function="" if degree is None else DEGREE_FUNCTIONS[degree]
    )


def checksum(coarse: Section) -> bytes:
    """Of what the hmidi events say at a section's start, so that a change to them is noticed."""
    chord, key = coarse.chord, coarse.key
    values = [0xFF if coarse.degree is None else coarse.degree]
    values += (chord.root.fifths, chord.bass.pitch_class, *sorted(chord.pitch_classes)) if chord else ()
    values += (0xFF, key.tonic.fifths, *key.steps) if key else ()
    return (zlib.crc32(bytes(value & 0xFF for value in values)) & 0xFFFF).to_bytes(2)


def _signed_bytes(*values: int) -> bytes:
    return bytes(value & 0xFF for value in values)


def encode_section(section: Section, coarse: Section) -> bytes:
    """`coarse` is what a reader makes of the hmidi events alone."""
    plain_label = bool(section.label) and section.label == section.numeral
    flags = section.no_chord | _CARRIED * section.carried | _AUTOMATIC * section.automatic
    fields = _text_fields(section, _SECTION_TEXTS)
    if plain_label:
        del fields[3]
    if section.function != coarse.function:
        fields[_FUNCTION] = section.function.encode()
    if (chord := section.chord) and chord != coarse.chord:
        tones = (value for tone in chord.tones for value in tone)
        fields[_CHORD] = _signed_bytes(*chord.root, *chord.bass, *tones)
    if (key := section.key) and key != coarse.key:
        fields[_KEY] = _signed_bytes(*key.tonic, len(key.own_steps), *key.own_steps) + key.mode.encode()
    if section.confidence is not None:
        fields[_CONFIDENCE] = bytes((round(100 * section.confidence),))
    if section.cadence_confidence is not None:
        fields[_CADENCE_CONFIDENCE] = bytes((round(100 * section.cadence_confidence),))
    if section.runner_up:
        fields[_RUNNER_UP] = reading_text(section.runner_up)[: limits.LABEL_LENGTH].encode("utf-8", "replace")
    flags |= _LABEL_IS_NUMERAL * plain_label
    return bytes((SECTION,)) + checksum(coarse) + bytes((flags,)) + _packed(fields)


def _pitch(data: bytes) -> Pitch:
    if data[0] > 6 or abs(signed(data[1])) > 12:
        raise InputError("a detail record has an impossible note")
    return Pitch(data[0], signed(data[1]))


def decode_section(data: bytes, coarse: Section) -> Section | None:
    """The whole section, or None where the hmidi events are no longer those that it was written for."""
    flags, fields = data[3], _fields(data, 4)
    if data[1:3] != checksum(coarse):
        return None
    changes: dict[str, Any] = {name: _text(fields[n]) for n, name in _SECTION_TEXTS.items() if n in fields}
    if flags & _LABEL_IS_NUMERAL:
        changes["label"] = changes.get("numeral", "")
    if _FUNCTION in fields and _text(fields[_FUNCTION]) in ("", *DEGREE_FUNCTIONS):
        changes["function"] = _text(fields[_FUNCTION])
    if value := fields.get(_CHORD):
        tones = stacked(Tone(value[i], signed(value[i + 1])) for i in range(4, len(value), 2))
        if not tones or any(not 1 <= tone.degree <= 13 or abs(tone.alter) > 12 for tone in tones):
            raise InputError("a detail record has an impossible chord")
        changes["chord"] = Chord(_pitch(value), tones, _pitch(value[2:]))
    if value := fields.get(_KEY):
        changes["key"] = Key(
            _pitch(value), _text(value[3 + value[2] :]), tuple(value[3 : 3 + min(value[2], 7)])
        )
    if value := fields.get(_CONFIDENCE):
        changes["confidence"] = min(value[0], 100) / 100
    if value := fields.get(_CADENCE_CONFIDENCE):
        changes["cadence_confidence"] = min(value[0], 100) / 100
    if value := fields.get(_RUNNER_UP):
        changes["runner_up"] = parse_reading(_text(value))
    return replace(
        coarse,
        no_chord=bool(flags & _NO_CHORD),
        carried=bool(flags & _CARRIED),
        automatic=bool(flags & _AUTOMATIC),
        **changes,
    )


def encode_role(role: str) -> bytes:
    return bytes((NOTE,)) + _packed({1: role.encode()})


def decode_role(data: bytes) -> str:
    return _text(_fields(data, 1).get(1, b""))


def encode_structures(piece: Piece) -> bytes:
    import json

    data = {"trees": trees_to_data(piece.trees), "chord_table": chord_table_to_data(piece.chord_table)}
    return bytes((STRUCTURES,)) + zlib.compress(json.dumps(data, separators=(",", ":")).encode())


def decode_structures(data: bytes, piece: Piece) -> None:
    import json

    try:
        text = zlib.decompressobj().decompress(data[1:], MOST_UNPACKED + 1)
        limits.require_at_most(len(text), MOST_UNPACKED, "bytes of trees unpacked")
        found = json.loads(text)
        trees, table = found.get("trees", []), found.get("chord_table", [])
    except (zlib.error, ValueError, RecursionError, AttributeError):
        raise InputError("the trees and chord table are damaged") from None
    piece.trees, piece.chord_table = trees_from_data(trees), chord_table_from_data(table)
