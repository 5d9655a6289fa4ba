"""The steps, in their order. What the source already says is kept by each."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from ...errors import Log
from ...model import Note, Part, Piece, Pitch, Tempo
from ...model.timeline import rescaled
from .grids import FINER, cell_edges
from .hands import needs_two_staves, with_hands, with_hands_joined
from .parts import beat_ticks, marked, on_places, voiced
from .quantising import is_exact, quantised_part
from .signatures import renumbered, with_key_signatures, with_short_measures, with_writable_measures
from .swing import straightened


def on_grids(piece: Piece, log: Log) -> tuple[Piece, list[bool]]:
    """The piece with written times, and for each part whether the lengths of its notes are known."""
    piece = with_writable_measures(piece, log)
    if piece.addressing == "played":
        piece = straightened(with_short_measures(piece))
    if len({measure.mc for measure in piece.measures}) < len(piece.measures):
        piece = replace(piece, measures=renumbered(piece))
    parts = [
        replace(p, staves=max(p.staves, 1, *(n.staff for n in p.notes))) for p in piece.parts or [Part()]
    ]
    return _quantised(replace(piece, parts=with_hands_joined(parts)), log)


def transcribed(piece: Piece, log: Log) -> Piece:
    """The piece as a score holds it. Its resolution may be a multiple."""
    piece, has_lengths = on_grids(piece, log)
    piece = _spelled_for_two_hands(with_key_signatures(piece))
    beats = beat_ticks(piece)
    parts = [voiced(part, piece, beats, known) for part, known in zip(piece.parts, has_lengths, strict=True)]
    if not any(part.notated for part in parts) and piece.addressing == "played":
        # A performance may have a tempo at every tick; a score takes the last in each beat.
        tempos = {beats[bisect_left(beats, min(tick, piece.end))]: speed for tick, speed in piece.tempos}
        piece = replace(
            piece, marks=on_places(piece.marks, beats), tempos=list(map(Tempo._make, tempos.items()))
        )
    return replace(piece, parts=[marked(part, piece, beats) for part in parts])


def _quantised(piece: Piece, log: Log) -> tuple[Piece, list[bool]]:
    if all(part.notated and is_exact(part.notes, piece, True) for part in piece.parts):
        return piece, [True] * len(piece.parts)
    edges = cell_edges(piece)
    results = [quantised_part(part, piece, edges, FINER) for part in piece.parts]
    rounded = [result.rounded[0] for result in results if result.rounded]
    if rounded:
        message = (
            "the times and lengths of notes as they were played are rounded; --score uses your own score"
        )
        log.warn("notes-simplified", message, piece.place(min(rounded)))
    shaken = (
        n.start
        for p, r in zip(piece.parts, results, strict=True)
        for n, q in zip(p.notes, r.notes, strict=True)
        if q.ornament != n.ornament
    )
    if (first := min(shaken, default=None)) is not None:
        message = "quick notes that alternate are written as a trill; --score uses your own score"
        log.warn("guessed-trill", message, piece.place(first))
    bare = rescaled(
        replace(piece, parts=[replace(p, notes=[]) for p in piece.parts]), piece.resolution * FINER
    )
    parts = [replace(part, notes=_kept(r.notes, part)) for part, r in zip(bare.parts, results, strict=True)]
    return replace(bare, parts=parts), [result.has_lengths for result in results]


def _kept(notes: Sequence[Note], part: Part) -> list[Note]:
    """Without those of a trill, and without a note that MIDI has twice."""
    sounding = [note for note in notes if note.duration or note.grace]
    if not part.notated:
        once: dict[object, Note] = {}
        for note in sounding:
            once.setdefault((note.start, note.duration, note.midi, note.staff, note.voice, note.grace), note)
        sounding = list(once.values())
    return sorted(sounding, key=attrgetter("start"))


def _spelled_for_two_hands(piece: Piece) -> Piece:
    """One network guesses both. Under a chord of the analysis, that chord decides the spelling."""
    pitched = [part for part in piece.parts if not part.percussion]
    splits = [part.staves == 1 and not part.notated and needs_two_staves(part) for part in piece.parts]
    unspelled = [note for part in pitched for note in part.notes if note.pitch is None]
    if not (unspelled or any(splits)):
        return piece
    from ...labels.spelling import spelled_parts
    from .network import guesses

    together = guesses([note for part in pitched for note in part.notes], piece)
    parts = []
    for part, split in zip(piece.parts, splits, strict=True):
        if split:
            own = together if len(pitched) == 1 else guesses(part.notes, piece)
            part = with_hands(part, {place: guess.upper for place, guess in own.items()})
        notes = []
        for note in part.notes:
            if not (note.pitch or part.percussion or _has_chord(piece, note)):
                note = replace(note, pitch=Pitch.from_fifths(together[note.start, note.midi].fifths))
            notes.append(note)
        parts.append(replace(part, notes=notes))
    return replace(piece, parts=spelled_parts(replace(piece, parts=parts)))


def _has_chord(piece: Piece, note: Note) -> bool:
    section = piece.section_at(note.start)
    return bool(section and section.chord and note.midi % 12 in section.chord.pitch_classes)
