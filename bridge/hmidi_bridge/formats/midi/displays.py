"""Chords for programs that do not know HarmonicMIDI: standard markers, and Yamaha XF chord events.

The XF tables agree between the XF 2.01 list in SeqWires and Yamaha's Genos2 data list as yahaha gives it.
"""

from functools import cache

from ...errors import Log
from ...labels.chord_types import nearest_tones
from ...labels.dialects import styled_symbol
from ...labels.plan import shown_symbol
from ...labels.resolve import RawLabel
from ...labels.symbols import NO_CHORD, parse_symbol, symbol_for
from ...model import Chord, Pitch, Section
from ...model.chord import Tones, parse_tones
from ...options import SymbolStyle
from .extension import XF_CHORD
from .smf import MARKER, Event, Smf, meta, parse

_XF_TYPES = """
1 3 5 | 1 3 5 6 | 1 3 5 7 | 1 3 5 7 #11 | 1 3 5 9 | 1 3 5 7 9 | 1 3 5 6 9 | 1 3 #5
| 1 b3 5 | 1 b3 5 6 | 1 b3 5 b7 | 1 b3 b5 b7 | 1 b3 5 9 | 1 b3 5 b7 9 | 1 b3 5 b7 11 | 1 b3 5 7 | 1 b3 5 7 9
| 1 b3 b5 | 1 b3 b5 bb7 | 1 3 5 b7 | 1 4 5 b7 | 1 3 b5 b7 | 1 3 5 b7 9 | 1 3 5 b7 #11 | 1 3 5 b7 13
| 1 3 5 b7 b9 | 1 3 5 b7 b13 | 1 3 5 b7 #9 | 1 3 #5 7 | 1 3 #5 b7 | 1 | 1 5 | 1 4 5 | 1 2 5
"""
_CHORD_CONTROL = b"\xf0\x08\x43\x7e\x02"
_XF_CANCEL, _XF_NONE, _XF_NATURAL = 34, 0x7F, 3
# A chord symbol's 11th or 13th stands for the chord, whatever else it may hold.
_XF_BY_NAME = {"1 3 5 b7 9 11 13": 24, "1 b3 5 b7 9 11": 14, "1 3 5 b7 9 11": 20}


@cache
def _xf_types() -> tuple[Tones, ...]:
    return tuple(map(parse_tones, _XF_TYPES.split("|")))


def marker(section: Section | None, style: SymbolStyle) -> bytes:
    """Where the harmony stops, the marker says N.C."""
    text = shown_symbol(section) if section else ""
    if section and section.chord and not text.isascii():
        text = symbol_for(section.chord)
    return meta(MARKER, styled_symbol(text or NO_CHORD, style).encode("utf-8", "replace"))


def _xf_note(pitch: Pitch) -> int:
    pitch = pitch.simplified(3)
    return (pitch.alter + _XF_NATURAL) << 4 | pitch.step + 1


def xf_chord(chord: Chord | None) -> tuple[bytes, bool]:
    """The event, and whether it has exactly these notes."""
    if chord is None:
        return XF_CHORD + bytes((_xf_note(Pitch(0)), _XF_CANCEL, _XF_NONE, _XF_NONE)), True
    shown = parse_symbol(symbol_for(chord)) or chord
    kind = _XF_BY_NAME.get(" ".join(map(str, shown.tones)), nearest_tones(shown.tones, _xf_types()))
    bass = _XF_NONE if shown.bass == shown.root else _xf_note(shown.bass)
    exact = shown._replace(tones=_xf_types()[kind]).pitch_classes == chord.pitch_classes
    return XF_CHORD + bytes((_xf_note(shown.root), kind, bass, _XF_NONE)), exact


def _xf_pitch(byte: int) -> Pitch | None:
    return (
        Pitch((byte & 15) - 1, (byte >> 4) - _XF_NATURAL) if 1 <= byte & 15 <= 7 and byte >> 4 < 7 else None
    )


def _xf_label(tick: int, data: bytes) -> RawLabel:
    root_byte, kind, bass_byte = data[:3]
    root = _xf_pitch(root_byte)
    if root is None or kind >= _XF_CANCEL:
        return RawLabel(tick, "symbol", NO_CHORD)
    chord = Chord(root, _xf_types()[kind], _xf_pitch(bass_byte) or root)
    return RawLabel(tick, "symbol", symbol_for(chord), chord=chord)


def read_xf(smf: Smf) -> list[RawLabel]:
    """Yamaha's chords: meta-events, or else the same bytes as a keyboard sends them."""
    events = [event for track in smf.sequence for event in track.events if event.data[0] >= 0xF0]
    events += _xf_chunk_events(smf)
    for start in (XF_CHORD, _CHORD_CONTROL):
        if found := [_xf_label(e.tick, e.data[len(start) :]) for e in events if e.data.startswith(start)]:
            return found
    return []


def _xf_chunk_events(smf: Smf) -> list[Event]:
    """XF files can keep their chords in a chunk of their own, laid out like a track."""
    _, found, rest = smf.trailing.partition(b"XFIH")
    if not found or XF_CHORD not in rest:
        return []
    return parse(b"MThd\0\0\0\6\0\0\0\1\0\1MTrk" + rest, Log()).tracks[0].events
