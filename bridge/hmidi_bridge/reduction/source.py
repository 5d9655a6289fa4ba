"""The piece that is reduced: analysed, spelled, and with the times that a score would have."""

from dataclasses import replace
from math import gcd

from ..analysis import analyze
from ..conversion.performances import on_even_beats
from ..errors import InputError, Log
from ..model import Piece
from ..model.timeline import rescaled
from ..notation.transcribing.lengths import without_tiny_rests
from ..notation.transcribing.signatures import with_key_signatures
from ..notation.transcribing.steps import on_grids

_OF_THE_ANALYSIS_ALONE = ("misspelled-note", "nothing-to-analyze")


def pitched_parts(piece: Piece) -> list[int]:
    found = [
        index
        for index, part in enumerate(piece.parts)
        if not part.percussion and any(note.duration and note.start < piece.end for note in part.notes)
    ]
    if not found:
        raise InputError("there are no pitched notes for a piano to play")
    return found


def on_beats(piece: Piece, log: Log) -> Piece:
    """A free performance gets the beats and measures that a new score of it has."""
    own = Log()
    result = on_even_beats(piece, "musicxml", own)
    _pass_on(own, log)
    return result


def _pass_on(own: Log, log: Log) -> None:
    for notice in own.notices:
        # That option is another command's.
        log.warn(notice.id, notice.message.partition("; --score")[0], notice.place)


def analysed(piece: Piece, log: Log) -> Piece:
    own = Log()
    own.file = log.file
    result = analyze(piece, own)
    log.notices += (notice for notice in own.notices if notice.id not in _OF_THE_ANALYSIS_ALONE)
    return result


def as_written(piece: Piece, log: Log) -> Piece:
    """At the coarsest resolution that holds both the old times and the new."""
    own = Log()
    written, _ = on_grids(piece, own)
    _pass_on(own, log)
    if written.resolution != piece.resolution:
        times = {
            time for part in written.parts for note in part.notes for time in (note.start, note.duration)
        }
        times |= {measure.start for measure in written.measures}
        written = rescaled(written, written.resolution // gcd(written.resolution, *times) * 48)
    parts = [
        part if part.notated else replace(part, notes=without_tiny_rests(part.notes, written.resolution))
        for part in written.parts
    ]
    return with_key_signatures(replace(written, parts=parts))
