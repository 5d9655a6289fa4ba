"""A free performance for a format that counts in measures and beats."""

from dataclasses import replace

from ..errors import Log
from ..formats import ENGRAVED
from ..model import Piece
from ..model.attacks import is_freely_played, struck_notes

_BY_MEASURE = ("romantext", "sukola")


def on_even_beats(piece: Piece, format: str, log: Log) -> Piece:
    if piece.has_pulse and (format in _BY_MEASURE or (format in ENGRAVED and not struck_notes(piece))):
        from ..alignment.played.written import as_written

        return as_written(piece)
    if format in _BY_MEASURE and is_freely_played(piece):
        message = (
            "the notes do not follow the file's beats, as if played without a click, so these measures are "
            "no score's; a table has the seconds"
        )
        log.warn("unreliable-beats", message)
    if format not in ENGRAVED or not is_freely_played(piece) or not struck_notes(piece):
        return piece
    if piece.has_pulse:
        from ..model.steady import on_written_beats

        message = (
            "the notes as they were played are put into the score's measures; --score uses the score itself"
        )
        log.warn("notes-simplified", message)
        return on_written_beats(piece).piece
    from ..analysis.played.steadying import on_found_beats

    message = (
        "the notes do not follow the file's beats, as if played without a click, so beats, meter and bar "
        "lines are guessed, and where that fails the rhythm is unreadable; --score uses your own score"
    )
    log.warn("guessed-rhythm", message)
    return replace(on_found_beats(piece).piece, trees=[])
