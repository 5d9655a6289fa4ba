"""What the viewer shows of a piece."""

from .. import conversion
from ..conversion import Source
from ..conversion.performances import on_even_beats
from ..errors import BridgeError, Log
from ..formats import ENGRAVED
from ..model import Piece
from ..options import Options
from ..report.sound import Recording
from ..report.view import Scene


def scene_of(
    piece: Piece,
    source: Source | None,
    options: Options,
    log: Log,
    *,
    engraves: bool | None = None,
    recording: Recording | None = None,
) -> Scene:
    """`source` is the piece's file. Unless `engraves` says otherwise, only a score is shown in notation."""
    piece = conversion.with_tree(piece, options, log)
    format = conversion.own_format(source) if source else ""
    score = None
    # The page shows the trees itself, so none is lost with the score's format.
    if source and format in ENGRAVED and engraves is not False:
        score = conversion.rewritten(source, piece, format, options, Log())
    elif engraves and any(part.notes for part in piece.parts):
        try:
            with log.about(piece.source):
                written = on_even_beats(piece, "musicxml", log)
            if len(written.sections) != len(piece.sections):
                # The page knows a chord by its number.
                raise BridgeError("some chords are too short for the beats that were found")
            score, piece = conversion.render(written, "musicxml", options, Log()), written
        except BridgeError as error:
            log.warn("not-engraved", f"a piano roll is shown, since no score can be made: {error.cause}")
    return Scene(piece, score, options.symbols, recording)
