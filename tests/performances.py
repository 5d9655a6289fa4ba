"""Scores as a pianist plays them without a click, and the recorded performances of ../shared."""

import random
import runpy
from collections import Counter
from functools import cache
from math import sin
from typing import NamedTuple

import hmidi_bridge
from midi_files import midi_file, struck, track
from scores import score
from support import shared

TICKS_A_SECOND = 960
MINUET = score(
    "(: [G] D5:1 G4:1/2 A4:1/2 B4:1/2 C5:1/2 | [G/B] D5:1 G4:1 G4:1 | [C] E5:1 C5:1/2 D5:1/2 E5:1/2 F#5:1/2 |"
    "[G/B] G5:1 G4:1 G4:1 | [Am] C5:1 D5:1/2 C5:1/2 B4:1/2 A4:1/2 | [G] B4:1 C5:1/2 B4:1/2 A4:1/2 G4:1/2 |"
    "(1 [D] F#4:1 G4:1/2 A4:1/2 [G] B4:1/2 G4:1/2 1) :) | (2 [D7] A4:1 B4:1/2 A4:1/2 G4:1/2 F#4:1/2 2) |"
    "[Em] B5:1 G5:1/2 A5:1/2 B5:1/2 G5:1/2 | [D/F#] A5:1 D5:1/2 E5:1/2 F#5:1/2 D5:1/2 |"
    "[Em] G5:1 E5:1/2 F#5:1/2 G5:1/2 D5:1/2 | [A] C#5:1 B4:1/2 C#5:1/2 A4:1 | [Bb] Bb4:1 D5:1 F5:1 | [G] G4:3",
    "G3+B3:2 A3:1 | B3:3 | C3+G3:3 | B2+G3:3 | A2+E3:3 | G2+D3:3 | D3:2 G2:1 | D3+C4:3 |"
    "E3+G3:3 | F#3:3 | E3:1 G3:1 E3:1 | A3:2 A2:1 | Bb2+F3:3 | G2+D3+B3:3",
    fifths=1,
    time=(3, 4),
)
WITH_REPEAT = [*range(7), *range(6), *range(7, 14)]
WITHOUT_REPEAT = [*range(6), *range(7, 14)]


class Take(NamedTuple):
    data: bytes
    labels: list[tuple[float, str]]
    """The seconds at which each of the score's symbols is played."""


def played(source, order=None, seed=0, slips=0.0, semitones=0, before=()):
    """`order` lists measures from 0. So many of the notes are missed or wrong. `before` has other events."""
    piece, chance = hmidi_bridge.read(source), random.Random(seed)
    events, labels = list(before), []
    now, quarters = max((tick for tick, _ in before), default=0) / TICKS_A_SECOND + 1.3, 0.0
    for index in order or piece.order or range(len(piece.measures)):
        measure = piece.measures[index]
        seconds = {}
        for tick in range(measure.start, measure.end + 1):
            seconds[tick] = now
            quarters += 1 / piece.resolution
            now += 0.57 * (1 + 0.2 * sin(quarters / 2.3 + seed)) / piece.resolution
        now = seconds[measure.end]
        labels += [
            (seconds[s.start], s.symbol) for s in piece.sections if measure.start <= s.start < measure.end
        ]
        for note in (n for part in piece.parts for n in part.notes if measure.start <= n.start < measure.end):
            start = seconds[note.start] + chance.uniform(0, 0.03)
            end = start + (seconds[min(note.start + note.duration, measure.end)] - start) * chance.uniform(
                0.8, 0.95
            )
            keys = chance.choice([(), (note.midi + 1,)]) if chance.random() < slips else (note.midi,)
            events += struck(
                *(round(t * TICKS_A_SECOND) for t in (start, end)), *(key + semitones for key in keys)
            )
    return Take(midi_file(track(*events), division=TICKS_A_SECOND // 2), labels)


def recording(name):
    return shared(f"data/played/dev/{name}.mid")


@cache
def labelled_score(name):
    path = shared(f"data/analysis/dev/{name.split('.')[0]}.mxl")
    return hmidi_bridge.read(hmidi_bridge.embed(path, path.with_suffix(".tsv"), warnings=[]))


def timed_agreement(pieces):
    """The percentages of ../shared/tools/score_timed.py, for pieces by the names of their recordings."""
    scorer = runpy.run_path(str(shared("tools/score_timed.py")))
    time = Counter()
    for name, piece in pieces.items():
        reference = scorer["read"](recording(name).with_suffix(".tsv"))
        time += scorer["compare"](reference, list(map(scorer["span"], hmidi_bridge.table(piece))))
    return scorer["percentages"](time)
