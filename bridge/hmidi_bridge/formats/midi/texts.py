"""The chords of a file that has no HarmonicMIDI: in its markers, text, cue points, lyrics or XF events."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...errors import Log
from ...labels.plain_text import PlainText, labels_in_text
from ...labels.resolve import RawLabel
from ...labels.text_shapes import shape_of
from ...labels.text_sources import remainders
from ...model import Piece
from ...options import Options
from ...storage.patterns import deferred
from .smf import LYRIC, MARKER, TEXT, Event, Smf, decoded_text

_FEWEST_SYLLABLES, _LONGEST_SYLLABLE = 3, 16
# Where two have as many labels, the earlier counts.
_LINES = {MARKER: "markers", TEXT: "text events", 7: "cue points", LYRIC: "lyrics"}
_SECTION = deferred(
    r"(?i)\W*(?:intro|outro|verse|(?:pre|post)?-? ?chorus|refrain|bridge|solo|interlude|end|coda|break|start"
    r"|strophe|loop|fade|fill|main|part|section|instrumental|rehearsal|\W*$)"
)
_SYLLABLE = deferred(rb"[ /\\a-z]|.*[ ,-]\Z", re.DOTALL)


def foreign_labels(
    smf: Smf, piece: Piece, options: Options, log: Log
) -> tuple[list[RawLabel], dict[tuple[int, str], str]]:
    """Those of the kind of event that has the most. Text says more than XF, which has only 34 chords.

    With them comes what is left of each text that held a chord, by its tick and text.
    """
    from .displays import read_xf

    readings = []
    left: dict[tuple[int, str], str] = {}
    for texts in _texts(smf):
        own_log = Log()
        own_log.file = log.file
        labels = labels_in_text(piece, texts, [], options, own_log)
        left |= {(text.tick, text.text): rest for text, rest in remainders(labels, texts).items()}
        labels = [replace(label, part=0) for label in labels]
        _report_other_markers(piece, texts, labels, own_log)
        readings.append((labels, own_log.notices))
    readings.append((read_xf(smf), []))
    best, notices = max(readings, key=lambda reading: len(reading[0]))
    log.notices += notices if best else [notice for _, found in readings for notice in found]
    kinds = {label.kind for label in best}
    others = ([label for label in labels if label.kind not in kinds] for labels, _ in readings)
    return best + max(others, key=len), left


def could_be_chords(markers: Sequence[tuple[int, str]], piece: Piece, among_chords: bool) -> bool:
    """Whether markers at these ticks would be read as labels, or warned about."""
    if not any(shape_of(text) for _, text in markers):
        return False
    log, texts = Log(), [PlainText(tick, text, 0, _LINES[MARKER]) for tick, text in markers]
    return among_chords or bool(labels_in_text(piece, texts, [], Options(), log) or log.notices)


def sung_events(smf: Smf, left: Mapping[tuple[int, str], str]) -> dict[int, list[Event]]:
    """By track: the lyric events, or else the text events of a .kar file, since many have both."""
    for kind in (LYRIC, TEXT):
        found = {n: [e for e in track.metas if e.data[1] == kind] for n, track in enumerate(smf.sequence)}
        sung = {
            number: events
            for number, events in found.items()
            if kind == LYRIC or (len(events) >= _FEWEST_SYLLABLES and _is_song([e.payload for e in events]))
            if any(
                left.get((event.tick, decoded_text(event.payload.lstrip(b"/\\"))), True) for event in events
            )
            if kind == LYRIC or _is_timed(events)
        }
        if sung:
            return sung
    return {}


def _is_song(payloads: Sequence[bytes]) -> bool:
    return 2 * sum(bool(_SYLLABLE.match(payload)) for payload in payloads) > len(payloads)


def _is_timed(events: Sequence[Event]) -> bool:
    """Notes about a file are whole sentences, and stand together."""
    short = {event.tick for event in events if len(event.payload) <= _LONGEST_SYLLABLE}
    return 2 * len(short) > len(events)


def _texts(smf: Smf) -> list[list[PlainText]]:
    """For each kind of event. A track's texts are one line, apart from markers, which are the file's."""
    found: dict[int, defaultdict[int, list[tuple[int, bytes]]]] = {kind: defaultdict(list) for kind in _LINES}
    for number, track in enumerate(smf.sequence):
        for event in track.metas:
            if (kind := event.data[1]) in found:
                found[kind][0 if kind == MARKER else number].append((event.tick, event.payload))
    return [
        [text for number, events in tracks.items() for text in _line(kind, number, events)]
        for kind, tracks in found.items()
        if tracks
    ]


def _line(kind: int, track: int, events: list[tuple[int, bytes]]) -> list[PlainText]:
    # A .kar file has its song in text events, with / and \ for new lines and @ before its headers.
    sung = kind == LYRIC or (kind == TEXT and _is_song([payload for _, payload in events]))
    texts = ((tick, decoded_text(payload.lstrip(b"/\\") if sung else payload)) for tick, payload in events)
    line = _LINES[LYRIC if sung else kind]
    return [PlainText(tick, text, track, line) for tick, text in texts if text[:1] not in "@"]


def _report_other_markers(piece: Piece, texts: list[PlainText], labels: list[RawLabel], log: Log) -> None:
    """Where markers are chords, one that is not, and has no chord beside it, may be a mistyped one."""
    ticks = {label.tick for label in labels}
    others = [t for t in texts if t.line == _LINES[MARKER] and t.tick not in ticks and t.tick < piece.end]
    others = [text for text in others if not _SECTION.match(text.text)]
    if labels and others and not log.notices:
        more = f", like {len(others) - 1} more," if len(others) > 1 else ""
        message = f"the marker {others[0].text!r}{more} is not read as a chord"
        log.warn("marker-not-chord", message, piece.place(others[0].tick))
