"""From the runs that the network heard to spelled sections, with their confidence and second choice."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ..labels.symbols import symbol_for
from ..model import Chord, Key, Note, Piece, Section
from ..model.section import DOUBTFUL_BELOW, Reading
from . import calibration
from .arpeggios import Arpeggios
from .chords import numeral_of, spelled_chord
from .colours import Accompaniment
from .decoding import second_choice
from .hearing import silences
from .keys import spelled_keys
from .listening import Heard
from .models import Model
from .vocabulary import STYLES

_MOST_CONFIDENCE = 0.99


def found_sections(piece: Piece, played: list[Note], heard: Heard, model: Model) -> Iterator[Section]:
    ticks = heard.edges.tolist()
    regions = [list(group) for _, group in groupby(heard.runs, lambda run: run.key)]
    spans = [(ticks[region[0].first], ticks[region[-1].stop], region[0].key) for region in regions]
    keys = [k for k, r in zip(spelled_keys(spans, heard.notes, piece), regions, strict=True) for _ in r]
    rests = silences(heard.notes, piece)
    if heard.is_tune:
        # A guitarist strums on while the singer breathes.
        rests = [(a, b) for a, b in rests if not a or b - a > piece.measure_at(a).length]
    is_spelled = not np.isnan(heard.notes.fifths).any()
    written = sorted((note for note in played if note.pitch and is_spelled), key=lambda note: note.start)
    starts = [note.start for note in written]
    accompaniment = Accompaniment(piece) if heard.style == "pop" and not heard.is_tune else None
    weights = model.calibration[STYLES.index(heard.style)]
    sure = calibration.confidences(calibration.evidence(heard.runs, heard.quarters), weights).tolist()
    arpeggios = None if heard.is_tune or model.is_first else Arpeggios(heard.notes)
    fit = np.exp(heard.scores.fit)
    for run, key, confidence in zip(heard.runs, keys, sure, strict=True):
        start, end = ticks[run.first], ticks[run.stop]
        inside = written[bisect_left(starts, start) : bisect_left(starts, end)]
        pitches = Counter(note.pitch for note in inside if note.pitch)
        best = arpeggios.inverted(run.chord, start, end) if arpeggios else run.chord
        chord = spelled_chord(best, key, pitches)
        parts = accompaniment.named(chord, key, start, end) if accompaniment else [(start, end, chord)]
        chord = parts[0][2]
        confidence = round(run.belief if model.is_first else min(confidence, _MOST_CONFIDENCE), 2)
        runner_up = None
        if confidence < DOUBTFUL_BELOW:
            number, other, share = second_choice(heard.scores, fit, heard.quarters, run)
            other_key = key if number == run.key else _key_beside(number, other, chord)
            second = spelled_chord(other, other_key, pitches)
            if (second, other_key) == (chord, key):
                second = spelled_chord(run.chord, key, pitches)
            numeral = numeral_of(second, other_key, None, heard.style)
            chance = round(min(share * (1 - confidence), confidence), 2)
            runner_up = Reading(symbol_for(second), other_key, numeral, chance)
        for first, stop, named in parts:
            for low, high in _sounding(first, stop, rests):
                yield Section(
                    low,
                    high,
                    named,
                    key,
                    symbol_for(named),
                    automatic=True,
                    confidence=confidence,
                    runner_up=runner_up,
                )


def _key_beside(number: int, chord_number: int, first: Chord) -> Key:
    """The spelling of a key in which a chord looks most like the first choice."""
    tonic, is_minor = divmod(number, 2)
    mode = "minor" if is_minor else "major"
    keys = (Key.from_signature(sharps, mode) for sharps in range(-7, 8))

    def distance(key: Key) -> int:
        root = spelled_chord(chord_number, key, Counter()).root
        return 2 * abs(root.fifths - first.root.fifths) + abs(key.signature)

    return min((key for key in keys if key.tonic.pitch_class == tonic), key=distance)


def _sounding(start: int, end: int, rests: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    for index in range(bisect_right(rests, start, key=lambda rest: rest[1]), len(rests)):
        if rests[index][0] >= end:
            break
        if start < rests[index][0]:
            yield start, rests[index][0]
        start = rests[index][1]
    if start < end:
        yield start, end
