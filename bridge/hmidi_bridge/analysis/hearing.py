"""What the analyser listens to: a piece's notes on the beat grid, and the chords of its own labels."""

from dataclasses import replace

import numpy as np

from ..errors import Log
from ..model import Note, Piece, Section
from ..model.attacks import is_freely_played
from ..model.clock import Clock
from ..model.steady import Steady, on_written_beats
from ..model.timeline import cut_at_barlines, moved_sections
from ..notation.transcribing.quantising import quantised
from .frames import Notes
from .played.pedal import sustained

_LONGEST_BRIDGED_QUARTERS, _LONGEST_BRIDGED_SECONDS = 1, 4


def is_performance(piece: Piece) -> bool:
    """Whether the notes are as played and not as written: MIDI, which has no grace notes, ties or voices."""
    notes = [note for part in piece.parts if not part.percussion for note in part.notes]
    return piece.addressing == "played" or not all(note.pitch for note in notes)


class Hearing:
    """`piece` is the given one with beats and measures that can be trusted; its ticks may be others."""

    def __init__(self, piece: Piece, log: Log, keep_barlines: bool = False) -> None:
        self._given = self.piece = piece
        self._steady: Steady | None = None
        self._delay = 0
        if not any(note.duration for part in piece.parts if not part.percussion for note in part.notes):
            return
        if is_freely_played(piece):
            self._steady = on_written_beats(piece) if piece.has_pulse else _by_ear(piece, log)
            self.piece = self._steady.piece
        elif piece.addressing == "played" and not keep_barlines:
            self._find_barlines(log)

    def _find_barlines(self, log: Log) -> None:
        from .played.barlines import offsets, rebarred

        runs = offsets(self._given)
        if moved := next((run[0].start + offset for run, offset in runs if offset), None):
            message = (
                "the music seems to have its bar lines here, and is analysed so, though the file's are "
                "shown; analyze --keep-barlines goes by those"
            )
            log.warn("off-the-barlines", message, self._given.place(moved))
            self.piece, self._delay = rebarred(self._given, runs)

    def restored(self, result: Piece) -> Piece:
        """The given piece with the sections, spellings and roles that `piece` has gained."""
        given = self._given
        if self.piece is given:
            return result
        if self._steady:
            sections = _over_pauses(self._steady.old_sections(result.sections), Clock(given))
        else:
            sections = moved_sections(result.sections, [(self._delay, self.piece.end, 0)])
        parts = [
            replace(part, notes=list(map(_marked_as, part.notes, heard.notes)))
            for part, heard in zip(given.parts, result.parts, strict=True)
        ]
        return replace(given, sections=sections, parts=parts, analyst=result.analyst)


def _by_ear(piece: Piece, log: Log) -> Steady:
    from .played.steadying import on_found_beats

    message = (
        "the notes do not follow the file's beats, as if played without a click, so the beats are found by "
        "ear; the measures that are shown are only the file's, so go by the seconds, or embed a score"
    )
    log.warn("unreliable-beats", message)
    return on_found_beats(piece)


def _over_pauses(sections: list[Section], clock: Clock) -> list[Section]:
    """A harmony is heard on through a player's silence, which may be a staccato or a fermata."""
    result = sections[:1]
    for section in sections[1:]:
        last = result[-1]
        pause = clock.seconds(section.start) - clock.seconds(last.end)
        if last.automatic and 0 < pause <= _LONGEST_BRIDGED_SECONDS:
            is_same = (section.chord, section.key, section.numeral) == (last.chord, last.key, last.numeral)
            if is_same and section.automatic and not section.cadence:
                result[-1] = replace(last, end=section.end)
                continue
            result[-1] = replace(last, end=section.start)
        result.append(section)
    return result


def _marked_as(note: Note, heard: Note) -> Note:
    marked = note.moved(note.start, note.duration)
    marked.pitch, marked.role = heard.pitch, heard.role
    return marked


def on_the_grid(piece: Piece, log: Log) -> Piece:
    """The same notes in the same order, as they would be written, and as long as the pedal holds them."""
    if is_freely_played(piece):
        log.warn("unreliable-beats", "the notes do not follow the file's beats, as if played without a click")
    timed = quantised(piece) if is_performance(piece) else [part.notes for part in piece.parts]
    parts = [
        replace(part, notes=notes if part.notated else sustained(part, notes, piece.resolution))
        for part, notes in zip(piece.parts, timed, strict=True)
    ]
    return replace(piece, parts=parts)


def label_notes(piece: Piece) -> list[Note]:
    """The chords of the labels as an accompaniment, so that a lead sheet sounds as it is meant."""
    notes: list[Note] = []
    for section in piece.sections:
        if chord := section.chord:
            keys = {36 + chord.bass.pitch_class: chord.bass} | {
                48 + p.pitch_class: p for p in chord.pitches[:4]
            }
            for start, end in cut_at_barlines(piece, section):
                notes += (Note(start, end - start, midi, pitch) for midi, pitch in keys.items())
    return notes


def silences(notes: Notes, piece: Piece) -> list[tuple[int, int]]:
    """Where nothing sounds, other than for the breath between detached notes."""
    order = np.argsort(notes.start)
    starts = np.append(notes.start[order], piece.end)
    reach = np.concatenate([[0], np.maximum.accumulate(notes.end[order])])
    gap = starts - reach
    is_edge = (reach == 0) | (starts == piece.end)
    long = (gap >= _LONGEST_BRIDGED_QUARTERS * piece.resolution) | (is_edge & (gap > 0))
    return list(zip(reach[long].tolist(), starts[long].tolist(), strict=True))
