"""A score's credits, and the kinds of notation in it that the model has no place for."""

from ...model import Piece
from ...playback import note_signs
from ...storage.xmlfile import Element
from .values import plain_text, word

_UNPLAYED = {
    **dict.fromkeys(("Capo", "capoId"), "capo marks"),
    **dict.fromkeys(("ChordLine", "Bend", "GuitarBend", "TremoloBar"), note_signs.BENDS),
    "Vibrato": note_signs.OTHER_ORNAMENTS,
    "LetRing": "let-ring lines",
}
_UNKEPT = {
    "FretDiagram": "fret diagrams",
    "Fingering": note_signs.FINGERINGS,
    "HarpPedalDiagram": "harp pedals",
}
_PLACEHOLDERS = ("Untitled score", "Composer / arranger", "Title", "Composer")


def describe(piece: Piece, score: Element, has_silent_notes: bool) -> None:
    tags = {tag.get("name"): plain_text(tag) for tag in score.iterfind("metaTag")}
    stated = {name: text for name, text in tags.items() if text not in _PLACEHOLDERS}
    frame = {
        word(text, "style").lower(): plain_text(text.find("text"))
        for text in score.iterfind("Staff[1]/VBox[1]/Text")
    }
    shown = {style: text for style, text in frame.items() if text not in _PLACEHOLDERS}
    titles = filter(None, (stated.get("workTitle"), stated.get("movementTitle")))
    piece.title = ": ".join(dict.fromkeys(titles)) or shown.get("title", "")
    piece.composer = stated.get("composer") or shown.get("composer", "")
    piece.analyst = stated.get("analyst", "")
    found = {str(e.tag) for staff in score.iterfind("Staff") for e in staff.iter(*_UNPLAYED, *_UNKEPT)}
    piece.unplayed = sorted({_UNPLAYED[tag] for tag in found if tag in _UNPLAYED})
    piece.unkept = sorted({_UNKEPT[tag] for tag in found if tag in _UNKEPT})
    piece.unkept += ["slashes and muted notes"] * has_silent_notes
