"""A small network that gives each note a hand and a spelling. docs/notation.md says how it was trained.

In each layer a note hears from two notes a fixed distance away, and from its neighbours in its line.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...model import Note, Piece
from .features import Floats, Graph, Ints, Run, graph_of, neighbours

SHIPPED = Path(__file__).with_name("weights.npz")
DISTANCES = (1, 2, 4, 1, 8, 16, 3, 32, 1)
SPELLINGS = np.arange(-14, 22)
"""In fifths from the key signature's major tonic."""


class Guess(NamedTuple):
    upper: float
    """The log odds that the note is on the upper staff."""
    fifths: int


def senders(graph: Graph, distance: int) -> list[Ints]:
    count = len(graph.before)
    return [*(neighbours(count, step) for step in (0, -distance, distance)), graph.before, graph.after]


def possible_spellings(run: Run) -> np.typing.NDArray[np.bool_]:
    """For each note, those of SPELLINGS that are its sound with at most two sharps or flats."""
    fifths = SPELLINGS + run.sharps[:, None]
    return np.asarray(((fifths * 7 - run.midi[:, None]) % 12 == 0) & (fifths >= -15) & (fifths <= 19))


@cache
def _weights() -> dict[str, Floats]:
    with np.load(SHIPPED, allow_pickle=False) as file:
        return {name: file[name].astype(np.float32) for name in file.files}


def _outputs(graph: Graph) -> Floats:
    weights = _weights()
    state = graph.features @ weights["first.weight"].T + weights["first.bias"]
    for layer, distance in enumerate(DISTANCES):
        heard = (state - state.mean(1, keepdims=True)) / np.sqrt(state.var(1, keepdims=True) + 1e-5)
        blocks = np.hsplit(weights[f"layers.{layer}.weight"], 5)
        total = sum(heard[rows] @ b.T for rows, b in zip(senders(graph, distance), blocks, strict=True))
        hidden = np.maximum(total + weights[f"layers.{layer}.bias"], 0)
        state += hidden @ weights[f"mixers.{layer}.weight"].T
    return np.asarray(state @ weights["last.weight"].T + weights["last.bias"])


def distinct(notes: Sequence[Note]) -> list[Note]:
    """In the network's order, with the longest of each unison."""
    longest = {(note.start, note.midi): note for note in sorted(notes, key=lambda note: note.duration)}
    return [longest[place] for place in sorted(longest)]


def guesses(notes: Sequence[Note], piece: Piece) -> dict[tuple[int, int], Guess]:
    """By start and MIDI number."""
    ordered = distinct(notes)
    run = Run.of(ordered, piece)
    outputs = _outputs(graph_of(run))
    fifths = SPELLINGS[np.where(possible_spellings(run), outputs[:, 1:], -np.inf).argmax(1)] + run.sharps
    found = map(Guess, outputs[:, 0].tolist(), fifths.tolist())
    return {(note.start, note.midi): guess for note, guess in zip(ordered, found, strict=True)}
