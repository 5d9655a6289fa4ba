"""Warnings for the parts of a piece that a format has no place for."""

from ..errors import Log
from ..formats import ENGRAVED, FORMATS
from ..model import Piece, Section
from ..model.chord_table import MADE_UP_ID
from ..model.signs import STRAIGHT, TRIPLET_SWINGS

_WHOLE = ("midi", "json", "text")
_TABLES = ("tsv", "csv")


def report_losses(piece: Piece, format: str, log: Log) -> None:
    # Only an Outline has a unit.
    if getattr(piece, "unit", "") == "seconds" and format not in ("midi", "lab", "text"):
        message = "seconds are laid on measures of 4/4 at 120 quarters a minute; embed takes the music's own"
        log.warn("assumed-tempo", message)
    if format in _WHOLE or format not in FORMATS:
        return
    sections, title = piece.sections, FORMATS[format].title
    if piece.trees and format != "mei":
        log.warn("trees-lost", f"{title} has no place for trees; MEI, MIDI and JSON do")
    # The analyser's own non-chord tones can be found again.
    has_own_roles = not any(section.automatic for section in sections) and any(
        note.role for part in piece.parts for note in part.notes
    )
    details: tuple[tuple[str, bool, tuple[str, ...]], ...] = (
        (
            "the chord table",
            any(not entry.id.startswith(MADE_UP_ID) for entry in piece.chord_table),
            ("mei",),
        ),
        ("the kinds of non-chord tones", has_own_roles, ("mei",)),
        ("confidences", any(s.confidence is not None for s in sections), (*ENGRAVED, *_TABLES)),
        ("cycles", any(s.cycle for s in sections), (*ENGRAVED, *_TABLES, "sukola")),
        ("the Šukola-Ferková signs", any(s.marks for s in sections), (*_TABLES, "sukola")),
    )
    if format == "lab":
        details += (
            ("keys and numerals", any(s.numeral or _changes_key(piece, s) for s in sections), ()),
            ("cadences", any(s.cadence for s in sections), ()),
            ("figured bass", any(s.figures for s in sections), ()),
        )
    if lost := [name for name, is_there, keepers in details if is_there and format not in keepers]:
        log.warn("detail-lost", f"{title} has no place for {' or '.join(lost)}")


def report_unstated_amounts(piece: Piece, format: str, log: Log) -> None:
    """A new score has only the words for these, so it is played as those words usually are."""
    if format not in ENGRAVED:
        return
    from ..playback.words import meanings

    lost = []
    gradual = (mark for mark in piece.marks if mark.kind == "gradual-tempo" and not piece.tempos_as_played)
    if any(
        mark.value != next((m.value for m in meanings(mark.text, has_line=True) if m.kind == mark.kind), 100)
        for mark in gradual
    ):
        lost.append("the amount of a gradual tempo change")
    swings = {mark.value for mark in piece.marks if mark.kind == "swing"}
    if format == "mei" and swings - {STRAIGHT, *TRIPLET_SWINGS}:
        lost.append("the ratio of swing")
    if lost:
        log.warn("amount-lost", f"a new score keeps the words, but not {' or '.join(lost)}")


def _changes_key(piece: Piece, section: Section) -> bool:
    """Whether the key is the analysis's own, and not just that of the key signature."""
    signature = piece.signature_at(section.start)
    return section.key is not None and (signature is None or signature.sharps != section.key.signature)
