"""The analyser's steps, from a piece's notes to its sections."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from ..errors import Log
from ..labels.spelling import spelled_parts
from ..labels.symbols import symbol_for
from ..model import Note, Piece, Section
from ..storage import limits
from ..version import __version__
from . import network
from .cadences import with_cadences, with_cycles
from .chords import spelled_chord, with_numerals
from .decoding import Guide, decode
from .features import extract
from .frames import Bars, Notes, frame_edges, sounding_notes
from .given import given_sections, merged
from .hearing import Hearing, is_performance, label_notes, on_the_grid, silences
from .keys import spelled_keys
from .nonchord import report_misspellings, with_roles
from .vocabulary import UNKNOWN, Ints, chord_number, key_number

ANALYST = f"hmidi-bridge {__version__} (automatic)"
_MOST_FRAMES = 200_000


def analyze(piece: Piece, log: Log, *, replace_labels: bool = False, model: str | None = None) -> Piece:
    """A new piece with sections everywhere that notes sound, and with note roles and spellings."""
    networks = network.load(model or network.SHIPPED)
    if replace_labels or any(section.automatic for section in piece.sections):
        parts = [
            replace(p, notes=[replace(n, role="") if n.role else n for n in p.notes]) for p in piece.parts
        ]
        piece = replace(piece, parts=parts)
    hearing = Hearing(piece, log)
    piece = hearing.piece
    heard = on_the_grid(piece, log)
    notes = [note for note in sounding_notes(heard) if note.start < piece.end]
    given = replace(piece, sections=[] if replace_labels else given_sections(piece))
    if not notes and not any(section.chord for section in given.sections):
        log.warn("nothing-to-analyze", "there are no pitched notes and no chords")
        return piece
    found = list(_found_sections(replace(heard, sections=given.sections), notes, networks))
    sections, fresh = merged(given.sections, found, piece.sections)
    result = replace(piece, sections=with_numerals(sections, fresh))
    result.sections = with_cycles(with_cadences(result, notes))
    if any(section.automatic for section in sections):
        credited = "" if replace_labels or "(automatic)" in piece.analyst else piece.analyst
        result.analyst = "; ".join(filter(None, (credited, ANALYST)))
    if not is_performance(piece):
        report_misspellings(result, log)
    pairs = zip(spelled_parts(result), heard.parts, strict=True)
    result.parts = [with_roles(part, timed.notes, result) for part, timed in pairs]
    return hearing.restored(result)


def _guide(piece: Piece, edges: Ints) -> Guide:
    rows = np.full((3, len(edges) - 1), UNKNOWN)
    for section in piece.sections:
        frames = slice(*np.searchsorted(edges, (section.start, section.end)))
        rows[0 if section.numeral or not section.symbol else 2, frames] = key_number(section.key)
        rows[1, frames] = chord_number(section.chord)
    return Guide(*rows)


def _found_sections(piece: Piece, played: list[Note], networks: list[network.Network]) -> Iterator[Section]:
    """The network's reading of the whole piece, steered by the labels that it has."""
    notes = Notes.of(played + label_notes(piece))
    if np.isnan(notes.fifths).any():
        # A MIDI file's spellings are only its key signature, which is often wrong.
        notes.fifths[: len(played)] = np.nan
    bars = Bars.of(piece)
    edges = frame_edges(
        notes, bars, [tick for section in piece.sections for tick in (section.start, section.end)]
    )
    limits.require_at_most(len(edges), _MOST_FRAMES, "beats and onsets to analyse")
    spelled = not np.isnan(notes.fifths).any()
    features = extract(notes if spelled else notes._replace(fifths=notes.fifths * np.nan), bars, edges)
    quarters = (np.diff(edges) / piece.resolution).astype(np.float32)
    runs = decode(network.scores(networks, features), quarters, _guide(piece, edges))
    ticks = edges.tolist()
    regions = [list(group) for _, group in groupby(runs, lambda run: run.key)]
    keys = spelled_keys([(ticks[r[0].first], ticks[r[-1].stop], r[0].key) for r in regions], notes, piece)
    rests = silences(notes, piece)
    written = sorted((note for note in played if note.pitch and spelled), key=lambda note: note.start)
    starts = [note.start for note in written]
    for key, region in zip(keys, regions, strict=True):
        for run in region:
            start, end = ticks[run.first], ticks[run.stop]
            inside = written[bisect_left(starts, start) : bisect_left(starts, end)]
            chord = spelled_chord(run.chord, key, Counter(note.pitch for note in inside if note.pitch))
            section = Section(
                start, end, chord, key, symbol_for(chord), automatic=True, confidence=round(run.confidence, 2)
            )
            for low, high in _sounding(start, end, rests):
                yield replace(section, start=low, end=high)


def _sounding(start: int, end: int, rests: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    for index in range(bisect_right(rests, start, key=lambda rest: rest[1]), len(rests)):
        if rests[index][0] >= end:
            break
        if start < rests[index][0]:
            yield start, rests[index][0]
        start = rests[index][1]
    if start < end:
        yield start, end
