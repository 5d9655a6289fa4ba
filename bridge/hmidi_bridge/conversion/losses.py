"""Warnings for the parts of a piece that a format has no place for."""

from ..errors import Log
from ..formats import FORMATS
from ..model import Piece
from ..model.chord_table import MADE_UP_ID

_WHOLE = ("midi", "json", "text")
_SCORES = ("musicxml", "mxl", "mei")
_TABLES = ("tsv", "csv")


def report_losses(piece: Piece, format: str, log: Log) -> None:
    if format in _WHOLE or format not in FORMATS:
        return
    sections, title = piece.sections, FORMATS[format].title
    if piece.trees and format != "mei":
        log.warn("trees-lost", f"{title} has no place for trees; MEI, MIDI and JSON do")
    # The analyser's own non-chord tones can be found again.
    has_own_roles = not any(section.automatic for section in sections) and any(
        note.role for part in piece.parts for note in part.notes
    )
    details = (
        (
            "the chord table",
            any(not entry.id.startswith(MADE_UP_ID) for entry in piece.chord_table),
            ("mei",),
        ),
        ("the kinds of non-chord tones", has_own_roles, ("mei",)),
        ("confidences", any(s.confidence is not None for s in sections), (*_SCORES, *_TABLES)),
        ("cycles", any(s.cycle for s in sections), (*_SCORES, *_TABLES, "sukola")),
        ("the Šukola-Ferková signs", any(s.marks for s in sections), (*_TABLES, "sukola")),
    )
    if lost := [name for name, is_there, keepers in details if is_there and format not in keepers]:
        log.warn("detail-lost", f"{title} has no place for {' or '.join(lost)}")
