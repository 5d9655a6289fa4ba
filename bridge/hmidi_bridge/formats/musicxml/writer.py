"""A piece as a new MusicXML score: music21 writes the notes, and the labels go in as into any score."""

from dataclasses import replace

from lxml import etree

from ...errors import Log
from ...model import Piece
from ...notation.music21_export import exported
from ...options import Options
from ...storage.xmlfile import add_child, parse_xml, xml_safe
from .annotate import annotate
from .container import compressed

_PROLOG = b'<?xml version="1.0" encoding="UTF-8"?>\n'


def write(piece: Piece, options: Options, log: Log) -> bytes:
    from ...notation.engraving import engraved, prepared

    # A MusicXML key signature cannot name its tonic, so the labels must.
    piece = replace(piece, signatures=[signature._replace(tonic=None) for signature in piece.signatures])
    piece = prepared(piece, log)
    root = parse_xml(exported(engraved(piece, log), make_notation=False), log)
    # music21 fills in a title and a composer of its own, and today's date.
    unwanted = ["movement-title", "identification/encoding/encoding-date"]
    for path in unwanted + ["identification/creator"] * (not piece.composer):
        for element in root.findall(path):
            next(element.iterancestors()).remove(element)
    if piece.analyst and (identification := root.find("identification")) is not None:
        identification.insert(0, add_child(identification, "creator", piece.analyst, type="analyst"))
    for part in root.iterfind("part"):
        for index, (element, measure) in enumerate(
            zip(part.iterfind("measure"), piece.measures, strict=True)
        ):
            element.set("number", xml_safe(measure.number))
            element.set("implicit", "yes" if piece.lead_in(index) else "no")
    return annotate(_PROLOG + etree.tostring(root, encoding="utf-8", pretty_print=True), piece, options, log)


def write_compressed(piece: Piece, options: Options, log: Log) -> bytes:
    return compressed(write(piece, options, log))
