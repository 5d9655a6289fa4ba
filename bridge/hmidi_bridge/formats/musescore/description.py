"""A score's credits, and the kinds of notation in it that the model has no place for."""

from ...model import Piece
from ...storage.xmlfile import Element
from .values import plain_text, word

_ORNAMENTS = "ornaments and tremolos"
_UNPLAYED = {
    **dict.fromkeys(("Ornament", "Trill", "Tremolo", "TremoloSingleChord", "TremoloTwoChord"), _ORNAMENTS),
    "Glissando": "glissandi",
    "GradualTempoChange": "gradual tempo changes",
    "Capo": "capo marks",
    "capoId": "capo marks",
}
_UNKEPT = {
    "Lyrics": "lyrics",
    "Slur": "slurs",
    "Fermata": "fermatas",
    "Articulation": "articulations",
    "Dynamic": "dynamics",
    "StaffText": "directions",
    "SystemText": "directions",
    "Expression": "directions",
    "FretDiagram": "fret diagrams",
}
# Before MuseScore 4.1 an ornament is an articulation.
_ORNAMENT_NAMES = ("ornament", "trill", "prall", "mordent", "turn", "reverseturn")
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
    unplayed, unkept = set(), set()
    for staff in score.iterfind("Staff"):
        for element in staff.iter(*_UNPLAYED, *_UNKEPT):
            tag = str(element.tag)
            if tag in _UNPLAYED:
                unplayed.add(_UNPLAYED[tag])
            elif tag == "Articulation" and any(name in word(element, "subtype") for name in _ORNAMENT_NAMES):
                unplayed.add(_ORNAMENTS)
            else:
                unkept.add(_UNKEPT[tag])
    piece.unplayed = sorted(unplayed)
    piece.unkept = [name for name in dict.fromkeys(_UNKEPT.values()) if name in unkept]
    piece.unkept += ["slashes and muted notes"] * has_silent_notes
