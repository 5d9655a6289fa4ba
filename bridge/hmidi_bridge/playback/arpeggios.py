"""A rolled chord starts on the beat. The rolled notes of all a part's staves make one sweep."""

from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter

from ..model import Piece
from .changes import microseconds_at
from .strokes import Stroke

_MICROSECONDS_APART = 60_000


def play_arpeggios(strokes: Sequence[Stroke], piece: Piece) -> None:
    chords: defaultdict[tuple[int, int, str], list[Stroke]] = defaultdict(list)
    for stroke in strokes:
        if stroke.note.arpeggio:
            chords[stroke.note.start, stroke.note.grace, stroke.note.arpeggio].append(stroke)
    for (tick, _, way), chord in chords.items():
        chord.sort(key=attrgetter("midi"), reverse=way == "down")
        usual = piece.resolution * _MICROSECONDS_APART // microseconds_at(piece.tempos, tick)
        step = min(usual, min(stroke.end - stroke.start for stroke in chord) // (2 * len(chord)))
        for turn, stroke in enumerate(chord):
            stroke.start += turn * step
