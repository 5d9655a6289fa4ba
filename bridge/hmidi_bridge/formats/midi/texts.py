"""The chords of a file that has no HarmonicMIDI: in its markers, text, cue points, lyrics or XF events."""

import re
from collections import defaultdict
from dataclasses import replace

from ...errors import Log
from ...labels.plain_text import PlainText, labels_in_text
from ...labels.resolve import RawLabel
from ...model import Piece
from ...options import Options
from ...storage.patterns import deferred
from .displays import read_xf
from .smf import MARKER, Smf, decoded_text

_TEXT, _LYRIC = 1, 5
# Where two have as many labels, the earlier counts.
_LINES = {MARKER: "markers", _TEXT: "text events", 7: "cue points", _LYRIC: "lyrics"}
_SECTION = deferred(
    r"(?i)\W*(?:intro|outro|verse|(?:pre|post)?-? ?chorus|refrain|bridge|solo|interlude|end|coda|break|start"
    r"|strophe|loop|fade|fill|main|part|section|instrumental|\W*$)"
)
_SYLLABLE = deferred(rb"[ /\\a-z]|.*[ ,-]\Z", re.DOTALL)


def foreign_labels(smf: Smf, piece: Piece, options: Options, log: Log) -> list[RawLabel]:
    """Those of the kind of event that has the most. Text says more than XF, which has only 34 chords."""
    readings = []
    for texts in _texts(smf):
        own_log = Log()
        own_log.file = log.file
        labels = [replace(label, part=0) for label in labels_in_text(piece, texts, [], options, own_log)]
        _report_other_markers(piece, texts, labels, own_log)
        readings.append((labels, own_log.notices))
    readings.append((read_xf(smf), []))
    best, notices = max(readings, key=lambda reading: len(reading[0]))
    log.notices += notices if best else [notice for _, found in readings for notice in found]
    kinds = {label.kind for label in best}
    others = ([label for label in labels if label.kind not in kinds] for labels, _ in readings)
    return best + max(others, key=len)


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
    syllables = sum(bool(_SYLLABLE.match(payload)) for _, payload in events)
    sung = kind == _LYRIC or (kind == _TEXT and 2 * syllables > len(events))
    texts = ((tick, decoded_text(payload.lstrip(b"/\\") if sung else payload)) for tick, payload in events)
    line = _LINES[_LYRIC if sung else kind]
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
