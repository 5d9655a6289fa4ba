"""Labelled pieces as arrays: scores with an analysis of the same name beside them, or with labels in them."""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hmidi_bridge import conversion
from hmidi_bridge.analysis.frames import Bars, Notes, sounding_notes
from hmidi_bridge.analysis.hearing import on_the_grid
from hmidi_bridge.analysis.vocabulary import Ints, chord_number, key_number
from hmidi_bridge.cli.paths import SCORES, expanded
from hmidi_bridge.errors import BridgeError, InputError, Log
from hmidi_bridge.options import Options

_ANALYSES = (".tsv", ".csv", ".rntxt")


class Example(NamedTuple):
    notes: Notes
    bars: Bars
    labels: Ints
    """Rows of start, end, key and chord."""


def read_folders(folders: list[Path]) -> list[Example]:
    examples = []
    for path in expanded(map(str, folders), (*SCORES, "midi")):
        try:
            examples.append(_example(Path(path)))
        except BridgeError as error:
            print(f"skipped {error}", file=sys.stderr)
    if not examples:
        raise SystemExit("there is no labelled score to learn from")
    return examples


def _example(path: Path) -> Example:
    source, options, log = conversion.load(path), Options(), Log()
    if beside := next((path.with_suffix(end) for end in _ANALYSES if path.with_suffix(end).exists()), None):
        piece = conversion.transferred(
            source, conversion.parse(conversion.load(beside), options, log), options, log
        )
    else:
        piece = conversion.parse(source, options, log)
    rows = [
        (s.start, s.end, key_number(s.key), chord_number(s.chord))
        for s in piece.sections
        if s.key and not s.automatic
    ]
    notes = sounding_notes(on_the_grid(piece, log))
    if not (rows and notes):
        raise InputError("it has no notes or no labels", file=str(path))
    return Example(Notes.of(notes), Bars.of(piece), np.array(rows, np.int64))
