"""A tremolo is its note again and again, or two chords in turn."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import repeat

from .strokes import Extras, Stroke, chords_of


def play_tremolos(strokes: Sequence[Stroke], resolution: int, extras: Extras) -> None:
    chords = chords_of([stroke for stroke in strokes if stroke.note.tremolo])
    paired: set[tuple[int, int]] = set()
    for (tick, voice), chord in chords.items():
        sign, after = chord[0].note.tremolo, (tick + chord[0].note.duration, voice)
        if sign is None or (tick, voice) in paired:
            continue
        others = chords.get(after, []) if sign.role == "first" else []
        pace = max(sign.pace * resolution, Fraction(1))
        if others and (second := others[0].note.tremolo) and second.role == "second":
            paired.add(after)
            _alternate((chord, others), chord[0].start, others[0].end, pace, extras)
        else:
            for stroke in chord:
                _alternate(([stroke],), stroke.start, stroke.end, pace, extras)


def _alternate(chords: Sequence[list[Stroke]], start: int, end: int, pace: Fraction, extras: Extras) -> None:
    count = max(round((end - start) / pace), len(chords))
    extras.reserve(count * max(map(len, chords)), start)
    step, parts = pace.as_integer_ratio() if count > len(chords) else (end - start, count)
    ticks = [start + turn * step // parts for turn in range(count)] + [end]
    for first, chord in enumerate(chords):
        spans = [(ticks[turn], ticks[turn + 1]) for turn in range(first, count, len(chords))]
        for stroke in chord:
            extras.play(stroke, spans, repeat((stroke.midi, stroke.pitch)))
