"""A piece made ready for a new score."""

from collections.abc import Callable
from dataclasses import replace

from ..errors import Log
from ..model import Part, Piece
from ..model.timeline import unfolded
from ..storage import limits
from .transcribing.steps import transcribed


def prepared(
    piece: Piece, log: Log, order_when_read: Callable[[Piece], list[int]], has_passes: bool
) -> Piece:
    """`order_when_read` writes a piece in the format and says how that file is played.

    `has_passes` says whether the format can give a note or a tie to some times through only.
    """
    if lost := list(dict.fromkeys(piece.unkept + piece.unplayed)):
        log.warn("notation-lost", f"a new score is without the {', '.join(lost)} of this one")
    ties = (
        sum(n.duration for part in piece.parts for n in part.notes) * len(piece.measures) // max(piece.end, 1)
    )
    rests = len(piece.measures) * sum(part.staves for part in piece.parts)
    limits.require_at_most(ties + rests, 2 * limits.NOTES, "rests and tied notes in a new score")
    plain = list(range(len(piece.measures)))
    if (piece.order or plain) != plain:
        needs_passes = any(note.passes or note.tie_passes for part in piece.parts for note in part.notes)
        bare = replace(piece, parts=[Part()], sections=[], marks=[], tempos=[], trees=[], chord_table=[])
        if (needs_passes and not has_passes) or order_when_read(transcribed(bare, Log())) != piece.order:
            log.warn(
                "repeats-written-out",
                "this format's signs cannot give the playing order, so it is written out",
            )
            piece = unfolded(piece)
    return transcribed(piece, log)
