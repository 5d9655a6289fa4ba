"""Labelled pieces as arrays: scores with a harmony table beside them, or with labels of their own."""

import csv
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hmidi_bridge.analysis.frames import Bars, Notes, sounding_notes
from hmidi_bridge.analysis.vocabulary import Ints, chord_number, key_number
from hmidi_bridge.errors import Log
from hmidi_bridge.model import Chord, Key, Pitch
from hmidi_bridge.options import Options


class Example(NamedTuple):
    name: str
    notes: Notes
    bars: Bars
    labels: Ints
    """Rows of start, end, key and chord."""


def read_folders(folders: list[Path]) -> list[Example]:
    return [read_example(path) for folder in folders for path in sorted(folder.glob("*.mxl"))]


def read_example(path: Path) -> Example:
    from hmidi_bridge.formats.musicxml.reader import read

    piece = read(path.read_bytes(), Options(), Log())
    rows = []
    for r in csv.DictReader(open(path.with_suffix(".tsv")), delimiter="\t"):
        if int(r["mc"]) > len(piece.measures):
            continue
        start = piece.measures[int(r["mc"]) - 1].start + round(Fraction(r["offset"]) * piece.resolution)
        chord = Chord.from_pitches(
            Pitch.parse(r["root"]), map(Pitch.parse, r["pitches"].split()), Pitch.parse(r["bass"])
        )
        rows.append(
            (
                start,
                start + round(Fraction(r["duration"]) * piece.resolution),
                key_number(Key.parse(r["key"])),
                chord_number(chord),
            )
        )
    return Example(
        path.stem, Notes.of(sounding_notes(piece)), Bars.of(piece), np.array(sorted(rows), np.int64)
    )
