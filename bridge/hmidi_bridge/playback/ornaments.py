"""Trills, mordents and turns. Their neighbours follow the key and the accidentals earlier in the measure."""

from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise

from ..model import Ornament, Piece, Pitch
from ..model.pitch import signature_alters
from .changes import microseconds_at
from .strokes import Extras, Key, Stroke

_FIGURES = {
    "mordent": (0, -1, 0),
    "short-trill": (0, 1, 0),
    "turn": (1, 0, -1, 0),
    "inverted-turn": (-1, 0, 1, 0),
    "delayed-turn": (0, 1, 0, -1, 0),
}
"""Steps from the written note. The last is held."""
_FASTEST, _SLOWEST = 60_000, 125_000
"""Microseconds for one note."""
_Accidentals = dict[tuple[int, int], int]
"""By staff, and by the letter counted through all octaves."""


def play_ornaments(strokes: Sequence[Stroke], piece: Piece, drums: bool, extras: Extras) -> None:
    """On a drum every neighbour is the same drum, so a trill is a roll."""
    for stroke, accidentals in _with_accidentals(strokes, piece):
        note, start, length = stroke.note, stroke.start, stroke.end - stroke.start
        if note.ornament is None or note.tremolo:
            continue
        keys = [(note.midi, note.pitch)] * 3
        if not drums:
            keys[1:] = (_neighbour(stroke, note.ornament, way, piece, accidentals) for way in (1, -1))
        pace = _pace(piece, note.start)
        steps: Sequence[int] = _FIGURES.get(note.ornament.kind, ())
        if steps:
            pace = min(pace, length // (len(steps) + (note.ornament.kind == "delayed-turn")))
            count = len(steps)
        else:
            # It starts and ends on the written note.
            pace = min(pace, length // 3)
            count = length // max(pace, 1)
            count -= 1 - count % 2
        if pace < 1:
            continue
        extras.reserve(count, note.start)
        delay = length - count * pace if note.ornament.kind == "delayed-turn" else 0
        ticks = [start, *range(start + delay + pace, start + delay + count * pace, pace), stroke.end]
        extras.play(stroke, pairwise(ticks), (keys[step] for step in steps or cycle((0, 1))))


def _pace(piece: Piece, tick: int) -> int:
    """Thirty-second notes, or the nearest value that fingers can play at this tempo."""
    quarter, parts = microseconds_at(piece.tempos, tick), 8
    while quarter / parts < _FASTEST and parts > 2:
        parts //= 2
    while quarter / parts > _SLOWEST and parts < 32:
        parts *= 2
    return piece.resolution // parts


def _line(midi: int, pitch: Pitch) -> int:
    return 7 * pitch.octave(midi) + pitch.step


def _with_accidentals(strokes: Sequence[Stroke], piece: Piece) -> Iterator[tuple[Stroke, _Accidentals]]:
    """The ornamented strokes, each with the accidentals in force."""
    wanted = {piece.measure_index(stroke.note.start) for stroke in strokes if stroke.note.ornament}
    accidentals: _Accidentals = {}
    end, is_wanted = -1, False
    for stroke in strokes:
        note = stroke.note
        if note.start >= end:
            index = piece.measure_index(note.start)
            end, is_wanted, accidentals = piece.measures[index].end, index in wanted, {}
        if is_wanted:
            if note.pitch:
                accidentals[note.staff, _line(note.midi, note.pitch)] = note.pitch.alter
            if note.ornament:
                yield stroke, accidentals


def _neighbour(stroke: Stroke, sign: Ornament, way: int, piece: Piece, accidentals: _Accidentals) -> Key:
    note = stroke.note
    signature = piece.signature_at(note.start)
    sharps = signature.sharps if signature else 0
    line = _line(note.midi, note.pitch or Pitch.nearest(note.midi, sharps + 2)) + way
    in_key = signature_alters(sharps)
    octave, step = divmod(line, 7)
    usual = Pitch(step, accidentals.get((note.staff, line), in_key[step])).midi(octave)
    semitones = (sign.above if way > 0 else sign.below) or min(max(way * (usual - note.midi), 1), 3)
    midi = min(max(note.midi + way * semitones, 0), 127)
    alter = midi - Pitch(step).midi(octave)
    return midi, Pitch(step, alter) if note.pitch and abs(alter) <= 2 else None
