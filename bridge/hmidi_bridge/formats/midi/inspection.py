"""A MIDI file as it is stored: the list of its extension events, and what is wrong with them."""

from collections.abc import Iterator

from ...errors import InputError, Log, Notice
from ...labels.symbols import symbol_for
from ...model import Piece
from . import codec, detail
from .extension import CARRIER, XF_CHORD, find_types
from .harmony_reader import FAULT, HarmonyReader
from .music import Music
from .smf import MARKER, decoded_text, parse
from .smpte import is_smpte, metrical
from .vocabulary import Vocabulary

_SHOWN_BYTES = 64


def faults(data: bytes, log: Log) -> list[Notice]:
    """What makes a file invalid. Lesser findings go to the log."""
    smf = parse(data, log)
    found = Log()
    found.file = log.file
    reader = HarmonyReader(smf, found)
    if reader.types.hmidi is None:
        found.warn(FAULT, "there is no HarmonicMIDI extension tag", "track 1, tick 0")
    if reader.written:
        Music(smf, reader, found)
    # A measure map counts quarters, also where the file counts frames.
    measured = HarmonyReader(metrical(smf), Log()) if is_smpte(smf) else reader
    measured.log = found
    measured.measure_map()
    reader.describe(Piece())
    reader.sections(smf.end)
    log.notices += (notice for notice in found.notices if notice.id != FAULT)
    return [notice for notice in found.notices if notice.id == FAULT]


def event_lines(data: bytes, log: Log) -> Iterator[str]:
    """Track, tick, bytes and meaning of each event that concerns harmony, with tabs between."""
    smf = parse(data, log)
    types = find_types(smf)
    vocabulary = Vocabulary()
    yield "track\ttick\tbytes\tmeaning"
    for number, track in enumerate(smf.tracks, 1):
        for event in track.events:
            kind = event.meta_type
            if kind is None:
                continue
            if kind == types.hmidi:
                meaning = _meaning(event.payload, vocabulary)
            elif kind == types.detail:
                meaning = f"detail: {detail.TITLES.get((event.payload or b'?')[0], 'unknown')}"
            elif kind == MARKER:
                meaning = f"marker {decoded_text(event.payload)!r}"
            elif event.data.startswith((CARRIER, XF_CHORD)):
                meaning = "carrier" if event.data == CARRIER else "XF chord"
            else:
                continue
            shown = event.data[:_SHOWN_BYTES].hex(" ").upper() + " ..." * (len(event.data) > _SHOWN_BYTES)
            yield f"{number}\t{event.tick}\t{shown}\t{meaning}"


def _meaning(payload: bytes, vocabulary: Vocabulary) -> str:
    value: object
    try:
        match message := codec.decode(payload):
            case codec.ChordSection():
                chord = vocabulary.chord(message)
                value = symbol_for(chord) if chord else "unassigned"
            case codec.KeyChange() | codec.ScaleKey():
                value = vocabulary.key(message) or "unassigned"
            case codec.ChordType(number, steps, name) | codec.Scale(number, steps, name):
                vocabulary.declare(message)
                value = f"{number}, steps {' '.join(map(str, steps))}, {name!r}"
            case codec.Unknown(subtype):
                return f"unknown subtype {subtype:02X}"
            case codec.Tag(tag):
                value = repr(decoded_text(tag))
            case _:
                value = message[0]
    except InputError as error:
        return f"invalid: {error.cause}"
    return f"{codec.TITLES[payload[0]]} {value}"
